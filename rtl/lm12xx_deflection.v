`default_nettype none

// The LM1229's deflection outputs, idle: the loops are not built yet.
// verilator lint_off UNUSED
module lm12xx_deflection (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       hflyback_i,
  input  wire       hsync_i,
  input  wire       vsync_i,
  input  wire       vflyback_i,
  input  wire       xray_i,
  input  wire [1:0] freq1_i,
  input  wire [1:0] freq2_i,

  input  wire [7:0] hpos_i,
  input  wire       eqprm_i,
  input  wire       xrayoff_i,
  input  wire       hoff_i,
  input  wire       hpcoff_i,
  input  wire [7:0] par_i,
  input  wire [7:0] pin_bal_i,
  input  wire       vpd_i,
  input  wire       vpol_i,
  input  wire       hpol_i,
  input  wire [6:0] vblank_lines_i,

  output wire       hdrive_o,
  output wire       hlock_o,
  output wire       vblank_o,
  output wire       vretrace_o,
  output wire       vprot_o,
  output wire       xray_o,
  output wire       fbp_o
);

  assign hdrive_o   = 1'b1;
  assign hlock_o    = 1'b0;
  assign vblank_o   = 1'b0;
  assign vretrace_o = 1'b0;
  assign vprot_o    = 1'b0;
  assign xray_o     = 1'b0;
  assign fbp_o      = 1'b1;

endmodule
// verilator lint_on UNUSED

`default_nettype wire
