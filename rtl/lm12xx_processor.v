`default_nettype none

// All of the LM1229, for both of its cores. With Fine = 1, here and in the modules below, a port of
// 6 * Fine + 1 bits has a pin's level in bit 0, and the fine time of its edge above that.
module lm12xx_processor #(
  parameter integer Fine = 0
) (
  input  wire            clk_i,
  input  wire            rst_ni,
  input  wire            scl_i,
  input  wire            sda_i,
  input  wire [6*Fine:0] hflyback_i,
  input  wire            clamp_i,
  input  wire            supply_ok_i,
  input  wire [6*Fine:0] hsync_i,
  input  wire            vsync_i,
  input  wire            vflyback_i,
  input  wire            xray_i,
  input  wire [1:0]      freq1_i,
  input  wire [1:0]      freq2_i,

  output wire            sda_oe_o,
  output wire            blank_o,
  output wire            clamp_o,
  output wire [6*Fine:0] hdrive_o,
  output wire            hlock_o,
  output wire            vblank_o,
  output wire            vretrace_o,

  output wire [6:0]      red_gain_o,
  output wire [6:0]      green_gain_o,
  output wire [6:0]      blue_gain_o,
  output wire [6:0]      contrast_o,
  output wire [7:0]      dac1_o,
  output wire [7:0]      dac2_o,
  output wire [7:0]      dac3_o,
  output wire [7:0]      brightness_o,
  output wire [3:0]      dc_offset_o,
  output wire            dac_half_o,
  output wire            power_save_o,
  output wire [6:0]      osd_trans_o,
  output wire            osd_only_o,
  output wire            osd_aux_o,
  output wire            osd_analog_o,
  output wire            osd_trans_en_o,
  output wire [1:0]      osd_contrast_o,

  output wire [3:0]      heht_o,
  output wire [7:0]      vsize_o,
  output wire [3:0]      veht2_o,
  output wire [3:0]      veht1_o,
  output wire [6:0]      c_corr_o,
  output wire [6:0]      s_corr_o,
  output wire [7:0]      vpos_o,
  output wire [6:0]      hsize_o,
  output wire [6:0]      pincushion_o,
  output wire [6:0]      top_corner_o,
  output wire [6:0]      bottom_corner_o,
  output wire [6:0]      trapezoid_o,
  output wire [6:0]      focus_o,
  output wire            veht2_off_o,
  output wire            veht1_off_o,
  output wire            service_o
);

  wire rst_n;

  lm12xx_reset_sync u_reset (.clk_i(clk_i), .rst_ni(rst_ni), .rst_no(rst_n));

  wire       write, soft_reset, hold_pointer;
  wire [7:0] pointer, data, read_data, video_read_data, deflection_read_data;

  lm12xx_i2c_target #(.BusAddress(7'h5D), .ResetAddress(8'h0C)) u_i2c (
    .clk_i         (clk_i),
    .rst_ni        (rst_n),
    .scl_i         (scl_i),
    .sda_i         (sda_i),
    .sda_oe_o      (sda_oe_o),
    .hold_pointer_i(hold_pointer),
    .pointer_o     (pointer),
    .read_data_i   (read_data),
    .write_o       (write),
    .write_data_o  (data),
    .soft_reset_o  (soft_reset)
  );

  assign read_data = video_read_data | deflection_read_data;

  wire blank_vertical, clamp_inverted, blank_horizontal, blank_video;

  lm12xx_regs_video u_video_regs (
    .clk_i             (clk_i),
    .rst_ni            (rst_n),
    .write_i           (write),
    .soft_reset_i      (soft_reset),
    .pointer_i         (pointer),
    .data_i            (data),
    .read_data_o       (video_read_data),
    .red_gain_o        (red_gain_o),
    .green_gain_o      (green_gain_o),
    .blue_gain_o       (blue_gain_o),
    .contrast_o        (contrast_o),
    .dac1_o            (dac1_o),
    .dac2_o            (dac2_o),
    .dac3_o            (dac3_o),
    .brightness_o      (brightness_o),
    .dc_offset_o       (dc_offset_o),
    .dac_half_o        (dac_half_o),
    .power_save_o      (power_save_o),
    .osd_trans_o       (osd_trans_o),
    .osd_only_o        (osd_only_o),
    .osd_aux_o         (osd_aux_o),
    .osd_analog_o      (osd_analog_o),
    .osd_trans_en_o    (osd_trans_en_o),
    .osd_contrast_o    (osd_contrast_o),
    .hold_pointer_o    (hold_pointer),
    .blank_vertical_o  (blank_vertical),
    .clamp_inverted_o  (clamp_inverted),
    .blank_horizontal_o(blank_horizontal),
    .blank_video_o     (blank_video)
  );

  wire       vprot, xray, fbp, eqprm, xrayoff, hoff, hpcoff, vpd, vpol, hpol;
  wire [7:0] hpos, par, pin_bal;
  wire [6:0] vblank_lines;
  wire [3:0] status = {vprot, xray, fbp, hlock_o};

  lm12xx_regs_deflection u_deflection_regs (
    .clk_i          (clk_i),
    .rst_ni         (rst_n),
    .write_i        (write),
    .soft_reset_i   (soft_reset),
    .pointer_i      (pointer),
    .data_i         (data),
    .read_data_o    (deflection_read_data),
    .status_i       (status),
    .heht_o         (heht_o),
    .vsize_o        (vsize_o),
    .veht2_o        (veht2_o),
    .veht1_o        (veht1_o),
    .c_corr_o       (c_corr_o),
    .s_corr_o       (s_corr_o),
    .vpos_o         (vpos_o),
    .hsize_o        (hsize_o),
    .pincushion_o   (pincushion_o),
    .top_corner_o   (top_corner_o),
    .bottom_corner_o(bottom_corner_o),
    .trapezoid_o    (trapezoid_o),
    .focus_o        (focus_o),
    .veht2_off_o    (veht2_off_o),
    .veht1_off_o    (veht1_off_o),
    .service_o      (service_o),
    .hpos_o         (hpos),
    .eqprm_o        (eqprm),
    .xrayoff_o      (xrayoff),
    .hoff_o         (hoff),
    .hpcoff_o       (hpcoff),
    .par_o          (par),
    .pin_bal_o      (pin_bal),
    .vpd_o          (vpd),
    .vpol_o         (vpol),
    .hpol_o         (hpol),
    .vblank_lines_o (vblank_lines)
  );

  wire supply_ok;

  lm12xx_sync #(.ResetValue(1'b1)) u_supply (
    .clk_i(clk_i), .rst_ni(rst_n), .pin_i(supply_ok_i), .seen_o(supply_ok)
  );

  lm12xx_deflection #(.Fine(Fine)) u_deflection (
    .clk_i         (clk_i),
    .rst_ni        (rst_n),
    .hflyback_i    (hflyback_i),
    .hsync_i       (hsync_i),
    .vsync_i       (vsync_i),
    .vflyback_i    (vflyback_i),
    .xray_i        (xray_i),
    .freq1_i       (freq1_i),
    .freq2_i       (freq2_i),
    .supply_ok_i   (supply_ok),
    .hpos_i        (hpos),
    .eqprm_i       (eqprm),
    .xrayoff_i     (xrayoff),
    .hoff_i        (hoff),
    .hpcoff_i      (hpcoff),
    .par_i         (par),
    .pin_bal_i     (pin_bal),
    .vpd_i         (vpd),
    .vpol_i        (vpol),
    .hpol_i        (hpol),
    .vblank_lines_i(vblank_lines),
    .hdrive_o      (hdrive_o),
    .hlock_o       (hlock_o),
    .vblank_o      (vblank_o),
    .vretrace_o    (vretrace_o),
    .vprot_o       (vprot),
    .xray_o        (xray),
    .fbp_o         (fbp)
  );

  reg spot_killer_q;

  always @(posedge clk_i or negedge rst_n) begin
    if (!rst_n) spot_killer_q <= 1'b0;
    else if (!supply_ok) spot_killer_q <= 1'b1;
  end

  assign blank_o = blank_video || (blank_horizontal && hflyback_i[0])
                || (blank_vertical && vblank_o) || vprot || spot_killer_q;
  assign clamp_o = clamp_i ^ clamp_inverted;

endmodule

`default_nettype wire
