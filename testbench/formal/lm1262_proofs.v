`default_nettype none

// The LM1262 core with its monitors. The prover drives every input freely.
module lm1262_proofs (
  input wire       clk_i,
  input wire       rst_ni,
  input wire       scl_i,
  input wire       sda_i,
  input wire       hflyback_i,
  input wire       clamp_i,
  input wire       supply_ok_i,
  input wire       vblank_i,
  input wire       sandcastle_i
);

  wire rst_n, live;

  power_on u_power_on (.clk_i(clk_i), .free_ni(rst_ni), .rst_no(rst_n), .live_o(live));

  wire       sda_oe, blank, clamp, dac_mix, dac_half, power_save, dac4_oe, osd_only;
  wire [1:0] osd_contrast;
  wire [2:0] dc_offset;
  wire [6:0] red_gain, blue_gain, green_gain, contrast;
  wire [7:0] dac1, dac2, dac3, dac4;

  lm1262_core u_core (
    .clk_i(clk_i), .rst_ni(rst_n), .scl_i(scl_i), .sda_i(sda_i), .hflyback_i(hflyback_i),
    .clamp_i(clamp_i), .supply_ok_i(supply_ok_i), .vblank_i(vblank_i), .sandcastle_i(sandcastle_i),
    .sda_oe_o(sda_oe), .blank_o(blank), .clamp_o(clamp), .red_gain_o(red_gain),
    .blue_gain_o(blue_gain), .green_gain_o(green_gain), .contrast_o(contrast), .dac1_o(dac1),
    .dac2_o(dac2), .dac3_o(dac3), .dac4_o(dac4), .osd_contrast_o(osd_contrast),
    .dc_offset_o(dc_offset), .dac_mix_o(dac_mix), .dac_half_o(dac_half), .power_save_o(power_save),
    .dac4_oe_o(dac4_oe), .osd_only_o(osd_only)
  );

  // Images, as in register_monitor. `ports` has each output at the place of its field.
  wire [655:0]  registers;
  reg  [655:0]  ports, has_port;

  // While VBL is 1, the two shadowed outputs have a proof of their own.
  wire [7:0] at_once = registers[8*'h0B+1] ? 8'h00 : 8'hFF;

  always @* begin
    {has_port, ports} = 1312'd0;
    {has_port[8*'h00+:8], ports[8*'h00+:8]} = {8'h7F, 1'b0, red_gain};
    {has_port[8*'h01+:8], ports[8*'h01+:8]} = {8'h7F, 1'b0, blue_gain};
    {has_port[8*'h02+:8], ports[8*'h02+:8]} = {8'h7F, 1'b0, green_gain};
    {has_port[8*'h03+:8], ports[8*'h03+:8]} = {at_once, 1'b0, contrast};
    {has_port[8*'h04+:8], ports[8*'h04+:8]} = {8'hFF, dac1};
    {has_port[8*'h05+:8], ports[8*'h05+:8]} = {8'hFF, dac2};
    {has_port[8*'h06+:8], ports[8*'h06+:8]} = {8'hFF, dac3};
    {has_port[8*'h07+:8], ports[8*'h07+:8]} = {at_once, dac4};
    {has_port[8*'h08+:8], ports[8*'h08+:8]} = {8'h1F, 3'd0, osd_contrast, dc_offset};
    {has_port[8*'h09+:8], ports[8*'h09+:8]} =
      {8'h1A, 3'd0, dac_mix, dac_half, 1'b0, power_save, 1'b0};
    {has_port[8*'h0B+:8], ports[8*'h0B+:8]} = {8'h05, 5'd0, dac4_oe, 1'b0, osd_only};
  end

  bus_properties #(.Chip(1262)) u_bus (
    .clk_i(clk_i), .live_i(live), .scl_i(scl_i), .sda_i(sda_i), .sda_oe_i(sda_oe),
    .ports_i(ports), .has_port_i(has_port), .registers_o(registers),
    .fetch_o(), .status_o()
  );

  shadow_properties u_shadows (
    .clk_i(clk_i), .live_i(live), .registers_i(registers), .vblank_i(vblank_i),
    .sandcastle_i(sandcastle_i), .clamp_i(clamp_i), .contrast_i(contrast), .dac4_i(dac4)
  );

  // For the lemmas only: the registers that the outputs do not show in full.
  (* hierconn *) wire [6:0] \u_core.contrast ;
  (* hierconn *) wire [7:0] \u_core.dac4 ;
  (* hierconn *) wire [5:0] \u_core.u_regs.global_bits ;
  (* hierconn *) wire [1:0] \u_core.u_regs.increment ;
  (* hierconn *) wire [3:0] \u_core.vbl ;

  wire hidden_agree =
       \u_core.contrast == registers[8*'h03+:7]
    && \u_core.dac4 == registers[8*'h07+:8]
    && \u_core.u_regs.global_bits == registers[8*'h09+:6]
    && \u_core.u_regs.increment == registers[8*'h0A+:2]
    && \u_core.vbl == registers[8*'h0B+:4];

  `include "lm126x_bus_state.vh"
  `include "bus_lemmas.vh"
  `include "shadow_lemmas.vh"

endmodule

`default_nettype wire
