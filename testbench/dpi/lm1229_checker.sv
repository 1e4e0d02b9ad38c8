// Written by `make port-lists` from the model's table of ports.
// Checks an lm1229_core against the golden model. It has the core's ports, all as inputs:
//   bind lm1229_core lm1229_checker u_checker (.*);
module lm1229_checker (
  input logic       clk_i, rst_ni, scl_i, sda_i, hflyback_i, clamp_i, supply_ok_i, hsync_i, vsync_i,
                    vflyback_i, xray_i,
  input logic [1:0] freq1_i, freq2_i,
  input logic       sda_oe_o, blank_o, clamp_o, hdrive_o, hlock_o, vblank_o, vretrace_o, dac_half_o,
                    power_save_o, osd_only_o, osd_aux_o, osd_analog_o, osd_trans_en_o, veht2_off_o,
                    veht1_off_o, service_o,
  input logic [1:0] osd_contrast_o,
  input logic [3:0] dc_offset_o, heht_o, veht2_o, veht1_o,
  input logic [6:0] red_gain_o, green_gain_o, blue_gain_o, contrast_o, osd_trans_o, c_corr_o,
                    s_corr_o, hsize_o, pincushion_o, top_corner_o, bottom_corner_o, trapezoid_o,
                    focus_o,
  input logic [7:0] dac1_o, dac2_o, dac3_o, brightness_o, vsize_o, vpos_o
);
  logic [7:0] ports[12+40];
  assign ports = '{
    8'(rst_ni), 8'(scl_i), 8'(sda_i), 8'(hflyback_i), 8'(clamp_i), 8'(supply_ok_i),
    8'(hsync_i), 8'(vsync_i), 8'(vflyback_i), 8'(xray_i), 8'(freq1_i), 8'(freq2_i),
    8'(sda_oe_o), 8'(blank_o), 8'(clamp_o), 8'(hdrive_o), 8'(hlock_o), 8'(vblank_o),
    8'(vretrace_o), 8'(red_gain_o), 8'(green_gain_o), 8'(blue_gain_o),
    8'(contrast_o), 8'(dac1_o), 8'(dac2_o), 8'(dac3_o), 8'(brightness_o),
    8'(dc_offset_o), 8'(power_save_o), 8'(dac_half_o), 8'(osd_trans_o),
    8'(osd_contrast_o), 8'(osd_trans_en_o), 8'(osd_analog_o), 8'(osd_aux_o),
    8'(osd_only_o), 8'(heht_o), 8'(vsize_o), 8'(veht1_o), 8'(veht2_o), 8'(c_corr_o),
    8'(s_corr_o), 8'(vpos_o), 8'(hsize_o), 8'(pincushion_o), 8'(top_corner_o),
    8'(bottom_corner_o), 8'(trapezoid_o), 8'(focus_o), 8'(service_o),
    8'(veht1_off_o), 8'(veht2_off_o)
  };

  lm12xx_checker #(
    .Chip("lm1229"), .Inputs(12), .Outputs(40),
    .Names({
      "rst_ni scl_i sda_i hflyback_i clamp_i supply_ok_i hsync_i vsync_i vflyback_i ",
      "xray_i freq1_i freq2_i sda_oe_o blank_o clamp_o hdrive_o hlock_o vblank_o ",
      "vretrace_o red_gain_o green_gain_o blue_gain_o contrast_o dac1_o dac2_o dac3_o ",
      "brightness_o dc_offset_o power_save_o dac_half_o osd_trans_o osd_contrast_o ",
      "osd_trans_en_o osd_analog_o osd_aux_o osd_only_o heht_o vsize_o veht1_o veht2_o ",
      "c_corr_o s_corr_o vpos_o hsize_o pincushion_o top_corner_o bottom_corner_o ",
      "trapezoid_o focus_o service_o veht1_off_o veht2_off_o"
    })
  ) u_checker (.clk_i, .rst_ni, .ports_i(ports));
endmodule
