`default_nettype none

// The LM1229's deflection processor; docs/design/deflection-timing.md describes it to the clock.
module lm12xx_deflection #(
  parameter integer Fine = 0
) (
  input  wire            clk_i,
  input  wire            rst_ni,
  input  wire [6*Fine:0] hflyback_i,
  input  wire [6*Fine:0] hsync_i,
  input  wire            vsync_i,
  input  wire            vflyback_i,
  input  wire            xray_i,
  input  wire [1:0]      freq1_i,
  input  wire [1:0]      freq2_i,

  input  wire            supply_ok_i,  // already synchronised
  input  wire [7:0]      hpos_i,
  input  wire            eqprm_i,
  input  wire            xrayoff_i,
  input  wire            hoff_i,
  input  wire            hpcoff_i,
  input  wire [7:0]      par_i,
  input  wire [7:0]      pin_bal_i,
  input  wire            vpd_i,
  input  wire            vpol_i,
  input  wire            hpol_i,
  input  wire [6:0]      vblank_lines_i,

  output wire [6*Fine:0] hdrive_o,
  output wire            hlock_o,
  output wire            vblank_o,
  output wire            vretrace_o,
  output wire            vprot_o,
  output wire            xray_o,
  output wire            fbp_o
);

  wire [6*Fine:0] hsync;
  wire            hsync_change, vsync, vsync_change;

  lm12xx_edge #(.Fine(Fine)) u_hsync (
    .clk_i(clk_i), .rst_ni(rst_ni), .pin_i(hsync_i), .level_o(hsync), .change_o(hsync_change)
  );
  lm12xx_edge u_vsync (
    .clk_i(clk_i), .rst_ni(rst_ni), .pin_i(vsync_i), .level_o(vsync), .change_o(vsync_change)
  );

  // The polarity is applied after the edge is found, so that writing it makes no edge.
  wire hsync_edge = hsync_change && hsync[0] == hpol_i;
  wire vsync_edge = vsync_change && vsync == vpol_i;

  wire       retune, line_start, line_end, drive_start, drive_end;
  wire [9:0] free_run, position, period, age;
  wire [6:0] line_limit;
  wire [5:0] sync_skew, pull_range;

  // The fine core has seven bits below the clock, and six more in the field's ramp.
  wire [9+7*Fine:0] length, target;
  wire [5+7*Fine:0] delay;
  wire [5+6*Fine:0] ramp;
  wire [6*Fine:0]   timed_edge;
  wire              ramp_step;

  generate
    if (Fine != 0) begin : g_fine
      assign timed_edge = {hsync[6:1], hsync_edge};
      assign ramp_step  = position[9:6] == 4'd1;
    end else begin : g_whole
      assign timed_edge = hsync_edge;
      assign ramp_step  = line_start;
    end
  endgenerate

  lm12xx_scan_mode u_scan_mode (
    .clk_i       (clk_i),
    .rst_ni      (rst_ni),
    .freq1_i     (freq1_i),
    .freq2_i     (freq2_i),
    .line_end_i  (line_end),
    .retune_o    (retune),
    .free_run_o  (free_run),
    .sync_skew_o (sync_skew),
    .pull_range_o(pull_range),
    .line_limit_o(line_limit)
  );

  lm12xx_oscillator #(.Fine(Fine)) u_oscillator (
    .clk_i       (clk_i),
    .rst_ni      (rst_ni),
    .sync_edge_i (timed_edge),
    .eqprm_i     (eqprm_i),
    .retune_i    (retune),
    .free_run_i  (free_run),
    .sync_skew_i (sync_skew),
    .pull_range_i(pull_range),
    .position_o  (position),
    .length_o    (length),
    .period_o    (period),
    .line_start_o(line_start),
    .line_end_o  (line_end),
    .locked_o    (hlock_o)
  );

  lm12xx_drive_phase #(.Fine(Fine)) u_drive_phase (
    .clk_i      (clk_i),
    .rst_ni     (rst_ni),
    .hpos_i     (hpos_i),
    .par_i      (par_i),
    .pin_bal_i  (pin_bal_i),
    .hpcoff_i   (hpcoff_i),
    .ramp_i     (ramp),
    .position_i (position),
    .period_i   (period),
    .half_line_i(free_run[9:1]),
    .sync_skew_i(sync_skew),
    .delay_i    (delay),
    .target_o   (target)
  );

  lm12xx_xray u_xray (
    .clk_i      (clk_i),
    .rst_ni     (rst_ni),
    .xray_i     (xray_i),
    .xrayoff_i  (xrayoff_i),
    .hoff_i     (hoff_i),
    .supply_ok_i(supply_ok_i),
    .xray_o     (xray_o)
  );

  lm12xx_drive #(.Fine(Fine)) u_drive (
    .clk_i       (clk_i),
    .rst_ni      (rst_ni),
    .hoff_i      (hoff_i),
    .xray_i      (xray_o),
    .position_i  (position),
    .length_i    (length),
    .target_i    (target),
    .free_run_i  (free_run),
    .line_limit_i(line_limit),
    .age_o       (age),
    .line_start_o(drive_start),
    .line_end_o  (drive_end),
    .hdrive_o    (hdrive_o)
  );

  lm12xx_flyback #(.Fine(Fine)) u_flyback (
    .clk_i       (clk_i),
    .rst_ni      (rst_ni),
    .hflyback_i  (hflyback_i),
    .hdrive_i    (hdrive_o),
    .age_i       (age),
    .line_start_i(drive_start),
    .line_end_i  (drive_end),
    .delay_o     (delay),
    .fbp_o       (fbp_o)
  );

  lm12xx_vertical #(.Fine(Fine)) u_vertical (
    .clk_i       (clk_i),
    .rst_ni      (rst_ni),
    .sync_edge_i (vsync_edge),
    .line_start_i(line_start),
    .ramp_step_i (ramp_step),
    .vretrace_o  (vretrace_o),
    .ramp_o      (ramp)
  );

  lm12xx_vflyback u_vflyback (
    .clk_i         (clk_i),
    .rst_ni        (rst_ni),
    .vflyback_i    (vflyback_i),
    .line_start_i  (line_start),
    .vblank_lines_i(vblank_lines_i),
    .vpd_i         (vpd_i),
    .vblank_o      (vblank_o),
    .vprot_o       (vprot_o)
  );

endmodule

`default_nettype wire
