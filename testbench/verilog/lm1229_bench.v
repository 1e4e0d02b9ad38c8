// Written by `make port-lists` from the model's table of ports.
`timescale 1ns / 1ps
`default_nettype none

// Checks lm1229_core against a file from `lm12xx vectors`, whose header gives this order of bits.
module lm1229_bench;
  wire clk;
  wire [13:0] inputs;
  wire [172:0] outputs;

  vector_player #(.Chip("lm1229"), .InputBits(14), .OutputBits(173)) u_player (
    .clk_o(clk), .inputs_o(inputs), .outputs_i(outputs)
  );

  lm1229_core u_core (
    .clk_i(clk), .rst_ni(inputs[0]), .scl_i(inputs[1]), .sda_i(inputs[2]),
    .hflyback_i(inputs[3]), .clamp_i(inputs[4]), .supply_ok_i(inputs[5]),
    .hsync_i(inputs[6]), .vsync_i(inputs[7]), .vflyback_i(inputs[8]),
    .xray_i(inputs[9]), .freq1_i(inputs[11:10]), .freq2_i(inputs[13:12]),
    .sda_oe_o(outputs[0]), .blank_o(outputs[1]), .clamp_o(outputs[2]),
    .hdrive_o(outputs[3]), .hlock_o(outputs[4]), .vblank_o(outputs[5]),
    .vretrace_o(outputs[6]), .red_gain_o(outputs[13:7]),
    .green_gain_o(outputs[20:14]), .blue_gain_o(outputs[27:21]),
    .contrast_o(outputs[34:28]), .dac1_o(outputs[42:35]), .dac2_o(outputs[50:43]),
    .dac3_o(outputs[58:51]), .brightness_o(outputs[66:59]),
    .dc_offset_o(outputs[70:67]), .power_save_o(outputs[71]),
    .dac_half_o(outputs[72]), .osd_trans_o(outputs[79:73]),
    .osd_contrast_o(outputs[81:80]), .osd_trans_en_o(outputs[82]),
    .osd_analog_o(outputs[83]), .osd_aux_o(outputs[84]), .osd_only_o(outputs[85]),
    .heht_o(outputs[89:86]), .vsize_o(outputs[97:90]), .veht1_o(outputs[101:98]),
    .veht2_o(outputs[105:102]), .c_corr_o(outputs[112:106]),
    .s_corr_o(outputs[119:113]), .vpos_o(outputs[127:120]),
    .hsize_o(outputs[134:128]), .pincushion_o(outputs[141:135]),
    .top_corner_o(outputs[148:142]), .bottom_corner_o(outputs[155:149]),
    .trapezoid_o(outputs[162:156]), .focus_o(outputs[169:163]),
    .service_o(outputs[170]), .veht1_off_o(outputs[171]),
    .veht2_off_o(outputs[172])
  );
endmodule

`default_nettype wire
