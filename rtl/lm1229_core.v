`default_nettype none

// Digital core of the LM1229 video preamplifier and deflection processor.
module lm1229_core (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       scl_i,
  input  wire       sda_i,
  input  wire       hflyback_i,
  input  wire       clamp_i,
  input  wire       supply_ok_i,
  input  wire       hsync_i,
  input  wire       vsync_i,
  input  wire       vflyback_i,
  input  wire       xray_i,
  input  wire [1:0] freq1_i,
  input  wire [1:0] freq2_i,

  output wire       sda_oe_o,
  output wire       blank_o,
  output wire       clamp_o,
  output wire       hdrive_o,
  output wire       hlock_o,
  output wire       vblank_o,
  output wire       vretrace_o,

  output wire [6:0] red_gain_o,
  output wire [6:0] green_gain_o,
  output wire [6:0] blue_gain_o,
  output wire [6:0] contrast_o,
  output wire [7:0] dac1_o,
  output wire [7:0] dac2_o,
  output wire [7:0] dac3_o,
  output wire [7:0] brightness_o,
  output wire [3:0] dc_offset_o,
  output wire       dac_half_o,
  output wire       power_save_o,
  output wire [6:0] osd_trans_o,
  output wire       osd_only_o,
  output wire       osd_aux_o,
  output wire       osd_analog_o,
  output wire       osd_trans_en_o,
  output wire [1:0] osd_contrast_o,

  output wire [3:0] heht_o,
  output wire [7:0] vsize_o,
  output wire [3:0] veht2_o,
  output wire [3:0] veht1_o,
  output wire [6:0] c_corr_o,
  output wire [6:0] s_corr_o,
  output wire [7:0] vpos_o,
  output wire [6:0] hsize_o,
  output wire [6:0] pincushion_o,
  output wire [6:0] top_corner_o,
  output wire [6:0] bottom_corner_o,
  output wire [6:0] trapezoid_o,
  output wire [6:0] focus_o,
  output wire       veht2_off_o,
  output wire       veht1_off_o,
  output wire       service_o
);

  lm12xx_processor #(.Fine(0)) u_processor (
    .clk_i(clk_i), .rst_ni(rst_ni), .scl_i(scl_i), .sda_i(sda_i), .hflyback_i(hflyback_i),
    .clamp_i(clamp_i), .supply_ok_i(supply_ok_i), .hsync_i(hsync_i), .vsync_i(vsync_i),
    .vflyback_i(vflyback_i), .xray_i(xray_i), .freq1_i(freq1_i), .freq2_i(freq2_i),
    .sda_oe_o(sda_oe_o), .blank_o(blank_o), .clamp_o(clamp_o), .hdrive_o(hdrive_o),
    .hlock_o(hlock_o), .vblank_o(vblank_o), .vretrace_o(vretrace_o),
    .red_gain_o(red_gain_o), .green_gain_o(green_gain_o), .blue_gain_o(blue_gain_o),
    .contrast_o(contrast_o), .dac1_o(dac1_o), .dac2_o(dac2_o), .dac3_o(dac3_o),
    .brightness_o(brightness_o), .dc_offset_o(dc_offset_o), .dac_half_o(dac_half_o),
    .power_save_o(power_save_o), .osd_trans_o(osd_trans_o), .osd_only_o(osd_only_o),
    .osd_aux_o(osd_aux_o), .osd_analog_o(osd_analog_o), .osd_trans_en_o(osd_trans_en_o),
    .osd_contrast_o(osd_contrast_o),
    .heht_o(heht_o), .vsize_o(vsize_o), .veht2_o(veht2_o), .veht1_o(veht1_o), .c_corr_o(c_corr_o),
    .s_corr_o(s_corr_o), .vpos_o(vpos_o), .hsize_o(hsize_o), .pincushion_o(pincushion_o),
    .top_corner_o(top_corner_o), .bottom_corner_o(bottom_corner_o), .trapezoid_o(trapezoid_o),
    .focus_o(focus_o), .veht2_off_o(veht2_off_o), .veht1_off_o(veht1_off_o), .service_o(service_o)
  );

endmodule

`default_nettype wire
