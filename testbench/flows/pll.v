// An ideal PLL. The bench makes 96 MHz and says when it is locked; settings that would give
// another rate give no clock.
module SB_PLL40_PAD #(
  parameter DIVR = 0, DIVF = 0, DIVQ = 0, FEEDBACK_PATH = "SIMPLE", PLLOUT_SELECT = "GENCLK",
  parameter FILTER_RANGE = 0, SHIFTREG_DIV_MODE = 0, ENABLE_ICEGATE = 0, TEST_MODE = 0,
  parameter DELAY_ADJUSTMENT_MODE_FEEDBACK = "", FDA_FEEDBACK = 0,
  parameter DELAY_ADJUSTMENT_MODE_RELATIVE = "", FDA_RELATIVE = 0
) (
  input  wire       PACKAGEPIN, RESETB, BYPASS, EXTFEEDBACK, LATCHINPUTVALUE, SDI, SCLK,
  input  wire [7:0] DYNAMICDELAY,
  output wire       PLLOUTGLOBAL, PLLOUTCORE, LOCK, SDO
);

  localparam IsTimesEight = FEEDBACK_PATH == "SIMPLE" && PLLOUT_SELECT == "GENCLK"
                         && DIVF + 1 == 8 * (DIVR + 1) << DIVQ;

  wire running = IsTimesEight && RESETB && !BYPASS;

  assign PLLOUTGLOBAL = running && board.clk;
  assign PLLOUTCORE   = PLLOUTGLOBAL;
  assign LOCK         = running && board.locked;

endmodule
