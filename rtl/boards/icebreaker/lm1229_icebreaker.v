`default_nettype none

// The LM1229 on the iCEBreaker.
module lm1229_icebreaker (
  input  wire clk_i,
  input  wire button_ni,  // resets
  input  wire scl_i,
  inout  wire sda_io,
  input  wire hflyback_i, clamp_i, supply_ok_i, hsync_i, vsync_i, vflyback_i, xray_i,
  input  wire freq1_high_i, freq1_open_i, freq2_high_i, freq2_open_i,
  output wire blank_o, clamp_o, hdrive_o, hlock_no, vblank_o, vretrace_o,
  // Sigma-delta
  output wire red_gain_o, green_gain_o, blue_gain_o, contrast_o, brightness_o, vsize_o
);

  wire       rst_n, sda_oe, hdrive, hlock;
  wire [7:0] brightness, vsize;
  wire [6:0] red_gain, green_gain, blue_gain, contrast;

  lm12xx_power_on u_power_on (.clk_i(clk_i), .ready_i(button_ni), .rst_no(rst_n));

  // The board has no pins for the other codes.
  // verilator lint_off PINMISSING
  lm1229_core u_core (
    .clk_i       (clk_i),
    .rst_ni      (rst_n),
    .scl_i       (scl_i),
    .sda_i       (sda_io),
    .sda_oe_o    (sda_oe),
    .hsync_i     (hsync_i),
    .hflyback_i  (hflyback_i),
    .hdrive_o    (hdrive),
    .clamp_i     (clamp_i),
    .supply_ok_i (supply_ok_i),
    .vsync_i     (vsync_i),
    .vflyback_i  (vflyback_i),
    .xray_i      (xray_i),
    .freq1_i     ({freq1_open_i, freq1_high_i}),
    .freq2_i     ({freq2_open_i, freq2_high_i}),
    .blank_o     (blank_o),
    .clamp_o     (clamp_o),
    .vblank_o    (vblank_o),
    .vretrace_o  (vretrace_o),
    .hlock_o     (hlock),
    .red_gain_o  (red_gain),
    .green_gain_o(green_gain),
    .blue_gain_o (blue_gain),
    .contrast_o  (contrast),
    .brightness_o(brightness),
    .vsize_o     (vsize)
  );
  // verilator lint_on PINMISSING

  assign sda_io   = sda_oe ? 1'b0 : 1'bz;
  assign hlock_no = !hlock;

  // Until its reset acts, the core's drive flop is 0, which is the level that turns the stage on.
  assign hdrive_o = hdrive || !rst_n;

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
  lm12xx_sigma_delta #(.Width(8)) u_brightness (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(brightness), .pin_o(brightness_o)
  );
  lm12xx_sigma_delta #(.Width(8)) u_vsize (
    .clk_i(clk_i), .rst_ni(rst_n), .code_i(vsize), .pin_o(vsize_o)
  );

endmodule

`default_nettype wire
