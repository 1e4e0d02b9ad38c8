// Written by `make port-lists` from the model's table of ports.
`timescale 1ns / 1ps
`default_nettype none

// Checks lm1262_core against a file from `lm12xx vectors`, whose header gives this order of bits.
module lm1262_bench;
  wire clk;
  wire [7:0] inputs;
  wire [72:0] outputs;

  vector_player #(.Chip("lm1262"), .InputBits(8), .OutputBits(73)) u_player (
    .clk_o(clk), .inputs_o(inputs), .outputs_i(outputs)
  );

  lm1262_core u_core (
    .clk_i(clk), .rst_ni(inputs[0]), .scl_i(inputs[1]), .sda_i(inputs[2]),
    .hflyback_i(inputs[3]), .clamp_i(inputs[4]), .supply_ok_i(inputs[5]),
    .vblank_i(inputs[6]), .sandcastle_i(inputs[7]), .sda_oe_o(outputs[0]),
    .blank_o(outputs[1]), .clamp_o(outputs[2]), .red_gain_o(outputs[9:3]),
    .blue_gain_o(outputs[16:10]), .green_gain_o(outputs[23:17]),
    .contrast_o(outputs[30:24]), .dac1_o(outputs[38:31]), .dac2_o(outputs[46:39]),
    .dac3_o(outputs[54:47]), .dac4_o(outputs[62:55]), .dc_offset_o(outputs[65:63]),
    .osd_contrast_o(outputs[67:66]), .power_save_o(outputs[68]),
    .dac_half_o(outputs[69]), .dac_mix_o(outputs[70]), .osd_only_o(outputs[71]),
    .dac4_oe_o(outputs[72])
  );
endmodule

`default_nettype wire
