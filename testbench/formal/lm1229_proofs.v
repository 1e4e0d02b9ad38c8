`default_nettype none

// The LM1229 core with its monitors, or the fine one if FINE_EDGES is defined. The prover drives
// every input freely.
module lm1229_proofs (
  input wire       clk_i,
  input wire       rst_ni,
  input wire       scl_i,
  input wire       sda_i,
  input wire       hflyback_i,
  input wire       clamp_i,
  input wire       supply_ok_i,
  input wire       hsync_i,
  input wire       vsync_i,
  input wire       vflyback_i,
  input wire       xray_i,
`ifdef FINE_EDGES
  input wire [5:0] hsync_fine_i,
  input wire [5:0] hflyback_fine_i,
`endif
  input wire [1:0] freq1_i,
  input wire [1:0] freq2_i
);

  wire rst_n, live;

  power_on u_power_on (.clk_i(clk_i), .free_ni(rst_ni), .rst_no(rst_n), .live_o(live));

  wire       sda_oe, blank, clamp, hdrive, hlock, vblank, vretrace, dac_half, power_save, osd_only,
             osd_aux, osd_analog, osd_trans_en, veht2_off, veht1_off, service;
  wire [1:0] osd_contrast;
  wire [3:0] dc_offset, heht, veht2, veht1;
  wire [6:0] red_gain, green_gain, blue_gain, contrast, osd_trans, c_corr, s_corr, hsize,
             pincushion, top_corner, bottom_corner, trapezoid, focus;
  wire [7:0] dac1, dac2, dac3, brightness, vsize, vpos;
  wire [5:0] hdrive_fine;

`ifdef FINE_EDGES
  lm1229_fine_core u_core (
    .hsync_fine_i(hsync_fine_i), .hflyback_fine_i(hflyback_fine_i), .hdrive_fine_o(hdrive_fine),
`else
  assign hdrive_fine = 6'd0;

  lm1229_core u_core (
`endif
    .clk_i(clk_i), .rst_ni(rst_n), .scl_i(scl_i), .sda_i(sda_i), .hflyback_i(hflyback_i),
    .clamp_i(clamp_i), .supply_ok_i(supply_ok_i), .hsync_i(hsync_i), .vsync_i(vsync_i),
    .vflyback_i(vflyback_i), .xray_i(xray_i), .freq1_i(freq1_i), .freq2_i(freq2_i),
    .sda_oe_o(sda_oe), .blank_o(blank), .clamp_o(clamp), .hdrive_o(hdrive), .hlock_o(hlock),
    .vblank_o(vblank), .vretrace_o(vretrace), .red_gain_o(red_gain), .green_gain_o(green_gain),
    .blue_gain_o(blue_gain), .contrast_o(contrast), .dac1_o(dac1), .dac2_o(dac2), .dac3_o(dac3),
    .brightness_o(brightness), .dc_offset_o(dc_offset), .dac_half_o(dac_half),
    .power_save_o(power_save), .osd_trans_o(osd_trans), .osd_only_o(osd_only), .osd_aux_o(osd_aux),
    .osd_analog_o(osd_analog), .osd_trans_en_o(osd_trans_en), .osd_contrast_o(osd_contrast),
    .heht_o(heht), .vsize_o(vsize), .veht2_o(veht2), .veht1_o(veht1), .c_corr_o(c_corr),
    .s_corr_o(s_corr), .vpos_o(vpos), .hsize_o(hsize), .pincushion_o(pincushion),
    .top_corner_o(top_corner), .bottom_corner_o(bottom_corner), .trapezoid_o(trapezoid),
    .focus_o(focus), .veht2_off_o(veht2_off), .veht1_off_o(veht1_off), .service_o(service)
  );

  // Images, as in register_monitor. `ports` has each output at the place of its field.
  wire [655:0]  registers;
  reg  [655:0]  ports, has_port;

  always @* begin
    {has_port, ports} = 1312'd0;
    {has_port[8*'h00+:8], ports[8*'h00+:8]} = {8'h7F, 1'b0, red_gain};
    {has_port[8*'h01+:8], ports[8*'h01+:8]} = {8'h7F, 1'b0, green_gain};
    {has_port[8*'h02+:8], ports[8*'h02+:8]} = {8'h7F, 1'b0, blue_gain};
    {has_port[8*'h03+:8], ports[8*'h03+:8]} = {8'h7F, 1'b0, contrast};
    {has_port[8*'h04+:8], ports[8*'h04+:8]} = {8'hFF, dac1};
    {has_port[8*'h05+:8], ports[8*'h05+:8]} = {8'hFF, dac2};
    {has_port[8*'h06+:8], ports[8*'h06+:8]} = {8'hFF, dac3};
    {has_port[8*'h07+:8], ports[8*'h07+:8]} = {8'hFF, brightness};
    {has_port[8*'h08+:8], ports[8*'h08+:8]} = {8'h0F, 4'd0, dc_offset};
    {has_port[8*'h09+:8], ports[8*'h09+:8]} = {8'h22, 2'd0, dac_half, 3'd0, power_save, 1'b0};
    {has_port[8*'h0A+:8], ports[8*'h0A+:8]} = {8'h7F, 1'b0, osd_trans};
    {has_port[8*'h0B+:8], ports[8*'h0B+:8]} =
      {8'hBB, osd_only, 1'b0, osd_aux, osd_analog, osd_trans_en, 1'b0, osd_contrast};
    {has_port[8*'h42+:8], ports[8*'h42+:8]} = {8'h0F, 4'd0, heht};
    {has_port[8*'h45+:8], ports[8*'h45+:8]} = {8'hFF, vsize};
    {has_port[8*'h46+:8], ports[8*'h46+:8]} = {8'hFF, veht2, veht1};
    {has_port[8*'h47+:8], ports[8*'h47+:8]} = {8'h7F, 1'b0, c_corr};
    {has_port[8*'h48+:8], ports[8*'h48+:8]} = {8'h7F, 1'b0, s_corr};
    {has_port[8*'h49+:8], ports[8*'h49+:8]} = {8'hFF, vpos};
    {has_port[8*'h4A+:8], ports[8*'h4A+:8]} = {8'h7F, 1'b0, hsize};
    {has_port[8*'h4B+:8], ports[8*'h4B+:8]} = {8'h7F, 1'b0, pincushion};
    {has_port[8*'h4C+:8], ports[8*'h4C+:8]} = {8'h7F, 1'b0, top_corner};
    {has_port[8*'h4D+:8], ports[8*'h4D+:8]} = {8'h7F, 1'b0, bottom_corner};
    {has_port[8*'h4E+:8], ports[8*'h4E+:8]} = {8'h7F, 1'b0, trapezoid};
    {has_port[8*'h4F+:8], ports[8*'h4F+:8]} = {8'h7F, 1'b0, focus};
    {has_port[8*'h50+:8], ports[8*'h50+:8]} = {8'h1C, 3'd0, veht2_off, veht1_off, service, 2'd0};
  end

  wire       fetch, stopped, latched;
  wire [3:0] status_bit;

  bus_properties #(.Chip(1229)) u_bus (
    .clk_i(clk_i), .live_i(live), .scl_i(scl_i), .sda_i(sda_i), .sda_oe_i(sda_oe),
    .ports_i(ports), .has_port_i(has_port), .registers_o(registers),
    .fetch_o(fetch), .status_o(status_bit)
  );

  xray_properties u_xray (
    .clk_i(clk_i), .live_i(live), .registers_i(registers), .xray_i(xray_i), .hdrive_i(hdrive),
    .supply_ok_i(supply_ok_i), .fetch_i(fetch), .reading_i(status_bit[2]), .sda_oe_i(sda_oe),
    .stopped_o(stopped), .latched_o(latched)
  );

  line_properties u_line (
    .clk_i(clk_i), .live_i(live), .freq1_i(freq1_i), .freq2_i(freq2_i), .stopped_i(stopped),
    .xray_i(latched), .hdrive_i(hdrive), .hdrive_fine_i(hdrive_fine)
  );

  // For the lemmas only: the registers that the outputs do not show in full.
  (* hierconn *) wire [6:0] \u_core.u_processor.u_video_regs.global_bits ;
  (* hierconn *) wire [7:0] \u_core.u_processor.hpos ;
  (* hierconn *) wire [7:0] \u_core.u_processor.u_deflection_regs.heht ;
  (* hierconn *) wire [7:0] \u_core.u_processor.par ;
  (* hierconn *) wire [7:0] \u_core.u_processor.pin_bal ;
  (* hierconn *) wire [5:0] \u_core.u_processor.u_deflection_regs.syncpol ;
  (* hierconn *) wire [6:0] \u_core.u_processor.vblank_lines ;

  wire hidden_agree =
       \u_core.u_processor.u_video_regs.global_bits
         == {registers[8*'h09+7], registers[8*'h09+:6]}
    && \u_core.u_processor.hpos == registers[8*'h41+:8]
    && \u_core.u_processor.u_deflection_regs.heht == registers[8*'h42+:8]
    && \u_core.u_processor.par == registers[8*'h43+:8]
    && \u_core.u_processor.pin_bal == registers[8*'h44+:8]
    && \u_core.u_processor.u_deflection_regs.syncpol == registers[8*'h50+:6]
    && \u_core.u_processor.vblank_lines == registers[8*'h51+:7];

  `include "lm1229_bus_state.vh"
  `include "bus_lemmas.vh"
  `include "xray_lemmas.vh"
  `include "line_lemmas.vh"

endmodule

`default_nettype wire
