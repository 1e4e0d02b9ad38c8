// Why a drive line keeps to its limit: the mode follows the pins in bounded time, the line is
// clamped as it starts, and its pulse is never empty and never missed.

(* hierconn *) wire [2:0]  \u_core.u_processor.u_deflection.u_scan_mode.mode_q ;
(* hierconn *) wire [2:0]  \u_core.u_processor.u_deflection.u_scan_mode.selected_q ;
(* hierconn *) wire [7:0]  \u_core.u_processor.u_deflection.u_scan_mode.steady_q ;
(* hierconn *) wire [9:0]  \u_core.u_processor.u_deflection.free_run ;
(* hierconn *) wire [9:0]  \u_core.u_processor.u_deflection.age ;
(* hierconn *) wire [9:0]  \u_core.u_processor.u_deflection.position ;
(* hierconn *) wire [9:0]  \u_core.u_processor.u_deflection.u_oscillator.length_q ;
(* hierconn *) wire [6:0]  \u_core.u_processor.u_deflection.line_limit ;
(* hierconn *) wire        \u_core.u_processor.u_deflection.line_start ;
(* hierconn *) wire        \u_core.u_processor.u_deflection.drive_start ;
(* hierconn *) wire [9:0]  \u_core.u_processor.u_deflection.u_drive.line_q ;
(* hierconn *) wire [6:0]  \u_core.u_processor.u_deflection.u_drive.duty_q ;
(* hierconn *) wire [15:0] \u_core.u_processor.u_deflection.u_drive.low_time_q ;

(* hierconn *) wire [10:0] \u_line.held_q ;
(* hierconn *) wire [9:0]  \u_line.selected_q , \u_line.clocks_q , \u_line.period_q ;
(* hierconn *) wire        \u_line.running_q , \u_line.settled_q ;
(* hierconn *) wire        \u_line.rise , \u_line.stopped_q ;

wire [2:0]  core_mode     = \u_core.u_processor.u_deflection.u_scan_mode.mode_q ;
wire [2:0]  core_selected = \u_core.u_processor.u_deflection.u_scan_mode.selected_q ;
wire [7:0]  core_steady   = \u_core.u_processor.u_deflection.u_scan_mode.steady_q ;
wire [9:0]  core_line     = \u_core.u_processor.u_deflection.u_drive.line_q ;
wire [6:0]  core_duty     = \u_core.u_processor.u_deflection.u_drive.duty_q ;
wire [15:0] core_low      = \u_core.u_processor.u_deflection.u_drive.low_time_q ;
wire [9:0]  drive_age     = \u_core.u_processor.u_deflection.age ;
wire [9:0]  core_length   = \u_core.u_processor.u_deflection.u_oscillator.length_q ;
wire [9:0]  core_position = \u_core.u_processor.u_deflection.position ;
wire [9:0]  core_free_run = \u_core.u_processor.u_deflection.free_run ;
wire [6:0]  core_limit    = \u_core.u_processor.u_deflection.line_limit ;
wire [10:0] held          = \u_line.held_q ;

// The free-run period and the line limit.
function [16:0] mode_row(input [2:0] mode);
  case (mode)
    3'd1:    mode_row = {10'd427, 7'd47};
    3'd2:    mode_row = {10'd382, 7'd42};
    3'd3:    mode_row = {10'd355, 7'd39};
    3'd4:    mode_row = {10'd317, 7'd35};
    3'd5:    mode_row = {10'd266, 7'd29};
    3'd6:    mode_row = {10'd250, 7'd27};
    default: mode_row = {10'd763, 7'd84};
  endcase
endfunction

// The clocks after this one that the oscillator's line can still last.
wire [9:0]  rest = core_length - core_position - 10'd1;
wire [11:0] wait_left = \u_core.u_processor.u_deflection.line_start ? 12'd1024 : {2'd0, rest};

wire mode_agrees =
  core_mode != 3'd7 && core_selected != 3'd7
  && {core_free_run, core_limit} == mode_row(core_mode)
  && \u_line.selected_q == mode_row(core_selected) >> 7
  && core_steady == (held < 11'd255 ? held[7:0] : 8'd255) && held <= 11'd1300
  && (core_mode == core_selected || held < 11'd255 || held + wait_left <= 12'd1280);

wire [6:0] line_fits, line_is_wanted;

genvar mode;
generate
  for (mode = 0; mode < 7; mode = mode + 1) begin : g_mode
    localparam [16:0] Row = mode_row(mode);

    assign line_fits[mode] = core_line >= Row[16:7] - Row[6:0] && core_line <= Row[16:7] + Row[6:0];
    assign line_is_wanted[mode] = line_fits[mode] && \u_line.period_q == Row[16:7];
  end
endgenerate

wire starting = drive_age == 10'd0;

wire line_consistent =
  |line_fits && drive_age < core_line && core_duty <= 7'd64
  && \u_core.u_processor.u_deflection.drive_start == starting && (hdrive || !starting)
  && (!\u_line.rise || starting || \u_line.stopped_q );

// The low time is the line added up `steps` times. The exact product is slow to prove, so the line
// is rounded up to a multiple of 64.
wire [6:0]  steps   = drive_age <= {3'd0, core_duty} ? drive_age[6:0] - 7'd1 : core_duty;
wire [10:0] ceiling = (core_line[9:6] + 11'd1) * steps;
wire [9:0]  fall_at = core_line - {1'b0, core_low[15:7]};

wire pulse_comes = core_duty != 7'd0 && core_low <= {ceiling, 6'd0}
  && (steps == 7'd0 || core_low >= 16'd128) && drive_age < fall_at;

wire measurement_agrees = !\u_line.running_q
  || (!\u_line.settled_q || |line_is_wanted)
  && (starting ? \u_line.rise && \u_line.clocks_q == core_line
               : \u_line.clocks_q == drive_age && (!hdrive || pulse_comes));

wire line_lemmas_bad = !(mode_agrees && line_consistent && measurement_agrees);

`ifdef FORMAL
always @* line_lemmas: assert (!line_lemmas_bad);
`endif
