`default_nettype none

// Times sync, flyback and drive to 1/16 of the fine core's clock, with both edges of 96 MHz in the
// iCE40's DDR pads. It also gives the core its clock and its reset.
module ice40_front_end (
  input  wire       clk_pad_i,  // 12 MHz, on the PLL's own pad
  input  wire       ready_i,    // low resets
  input  wire       hsync_pad_i,
  input  wire       hflyback_pad_i,
  output wire       hdrive_pad_o,

  output wire       clk_o,
  output wire       rst_no,
  output wire       hsync_o,
  output wire [5:0] hsync_fine_o,
  output wire       hflyback_o,
  output wire [5:0] hflyback_fine_o,
  input  wire       hdrive_i,
  input  wire [5:0] hdrive_fine_i
);

  localparam [5:0] DdrInput = 6'b0000_00, DdrOutputWithEnable = 6'b1000_01;

  wire fast_clk, locked, swap;
  wire hsync_early, hsync_late, hflyback_early, hflyback_late, hdrive_early, hdrive_late;

  // A primitive's unused ports stay open, as its library asks.
  // verilator lint_off PINMISSING

  // 12 MHz * 64 / 8
  SB_PLL40_PAD #(.DIVR(4'd0), .DIVF(7'd63), .DIVQ(3'd3), .FILTER_RANGE(3'd1)) u_pll (
    .PACKAGEPIN(clk_pad_i), .RESETB(1'b1), .BYPASS(1'b0), .PLLOUTGLOBAL(fast_clk), .LOCK(locked)
  );

  // Port 0 of a pad works on the rising edge and port 1 on the falling one. Seen from a flop on
  // the rising edge, port 1 thus holds the later sample, but takes the earlier level.
  SB_IO #(.PIN_TYPE(DdrInput)) u_hsync_pad (
    .PACKAGE_PIN(hsync_pad_i), .CLOCK_ENABLE(1'b1), .INPUT_CLK(fast_clk),
    .D_IN_0(hsync_early), .D_IN_1(hsync_late)
  );
  SB_IO #(.PIN_TYPE(DdrInput)) u_hflyback_pad (
    .PACKAGE_PIN(hflyback_pad_i), .CLOCK_ENABLE(1'b1), .INPUT_CLK(fast_clk),
    .D_IN_0(hflyback_early), .D_IN_1(hflyback_late)
  );

  // The pad's flops start at 0, which turns the stage on, and they stop when the PLL does. So in
  // reset the pad lets go, with no need of a clock, and the pull-up holds the drive off.
  SB_IO #(.PIN_TYPE(DdrOutputWithEnable), .PULLUP(1'b1)) u_hdrive_pad (
    .PACKAGE_PIN(hdrive_pad_o), .CLOCK_ENABLE(1'b1), .OUTPUT_CLK(fast_clk),
    .OUTPUT_ENABLE(rst_no), .D_OUT_0(hdrive_late), .D_OUT_1(hdrive_early)
  );

  // verilator lint_on PINMISSING

  lm12xx_fine_clock u_clock (.fast_clk_i(fast_clk), .clk_o(clk_o), .swap_o(swap));

  lm12xx_power_on u_power_on (.clk_i(clk_o), .ready_i(ready_i && locked), .rst_no(rst_no));

  lm12xx_fine_input u_hsync (
    .fast_clk_i(fast_clk), .swap_i(swap), .early_i(hsync_early), .late_i(hsync_late),
    .clk_i(clk_o), .level_o(hsync_o), .fine_o(hsync_fine_o)
  );
  lm12xx_fine_input u_hflyback (
    .fast_clk_i(fast_clk), .swap_i(swap), .early_i(hflyback_early), .late_i(hflyback_late),
    .clk_i(clk_o), .level_o(hflyback_o), .fine_o(hflyback_fine_o)
  );
  lm12xx_fine_output u_hdrive (
    .clk_i(clk_o), .level_i(hdrive_i), .delay_i(hdrive_fine_i[5:2]),
    .fast_clk_i(fast_clk), .swap_i(swap), .early_o(hdrive_early), .late_o(hdrive_late)
  );

  wire unused_fine = ^hdrive_fine_i[1:0];

endmodule

`default_nettype wire
