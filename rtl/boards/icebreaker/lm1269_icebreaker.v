`default_nettype none

// The LM1269 on the iCEBreaker, with every output of the core on a pin.
module lm1269_icebreaker (
  input  wire clk_i,
  input  wire button_ni,  // resets
  input  wire scl_i,
  inout  wire sda_io,
  input  wire hflyback_i, clamp_i, supply_ok_i,
  output wire blank_o, clamp_o, power_save_o, dac_mix_o, dac_half_o,
  output wire red_gain_o, green_gain_o, blue_gain_o, contrast_o,  // sigma-delta
  output wire dac1_o, dac2_o, dac3_o, dac4_o, osd_contrast_o, dc_offset_o  // sigma-delta
);

  wire       rst_n, sda_oe;
  wire [7:0] dac1, dac2, dac3, dac4;
  wire [6:0] red_gain, green_gain, blue_gain, contrast;
  wire [2:0] dc_offset;
  wire [1:0] osd_contrast;

  lm12xx_power_on u_power_on (.clk_i(clk_i), .ready_i(button_ni), .rst_no(rst_n));

  lm1269_core u_core (
    .clk_i         (clk_i),
    .rst_ni        (rst_n),
    .scl_i         (scl_i),
    .sda_i         (sda_io),
    .sda_oe_o      (sda_oe),
    .hflyback_i    (hflyback_i),
    .clamp_i       (clamp_i),
    .supply_ok_i   (supply_ok_i),
    .blank_o       (blank_o),
    .clamp_o       (clamp_o),
    .power_save_o  (power_save_o),
    .dac_mix_o     (dac_mix_o),
    .dac_half_o    (dac_half_o),
    .red_gain_o    (red_gain),
    .green_gain_o  (green_gain),
    .blue_gain_o   (blue_gain),
    .contrast_o    (contrast),
    .dac1_o        (dac1),
    .dac2_o        (dac2),
    .dac3_o        (dac3),
    .dac4_o        (dac4),
    .osd_contrast_o(osd_contrast),
    .dc_offset_o   (dc_offset)
  );

  assign sda_io = sda_oe ? 1'b0 : 1'bz;

  lm12xx_sigma_delta #(.Width(7)) u_red_gain (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(red_gain), .pin_o(red_gain_o)
  );
  lm12xx_sigma_delta #(.Width(7)) u_green_gain (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(green_gain), .pin_o(green_gain_o)
  );
  lm12xx_sigma_delta #(.Width(7)) u_blue_gain (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(blue_gain), .pin_o(blue_gain_o)
  );
  lm12xx_sigma_delta #(.Width(7)) u_contrast (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(contrast), .pin_o(contrast_o)
  );
  lm12xx_sigma_delta #(.Width(8)) u_dac1 (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(dac1), .pin_o(dac1_o)
  );
  lm12xx_sigma_delta #(.Width(8)) u_dac2 (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(dac2), .pin_o(dac2_o)
  );
  lm12xx_sigma_delta #(.Width(8)) u_dac3 (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(dac3), .pin_o(dac3_o)
  );
  lm12xx_sigma_delta #(.Width(8)) u_dac4 (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(dac4), .pin_o(dac4_o)
  );
  lm12xx_sigma_delta #(.Width(2)) u_osd_contrast (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(osd_contrast), .pin_o(osd_contrast_o)
  );
  lm12xx_sigma_delta #(.Width(3)) u_dc_offset (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(dc_offset), .pin_o(dc_offset_o)
  );

endmodule

`default_nettype wire
