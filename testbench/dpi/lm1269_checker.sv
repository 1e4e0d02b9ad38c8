// Written by `make port-lists` from the model's table of ports.
// Checks an lm1269_core against the golden model. It has the core's ports, all as inputs:
//   bind lm1269_core lm1269_checker u_checker (.*);
module lm1269_checker (
  input logic       clk_i, rst_ni, scl_i, sda_i, hflyback_i, clamp_i, supply_ok_i,
  input logic       sda_oe_o, blank_o, clamp_o, dac_mix_o, dac_half_o, power_save_o,
  input logic [1:0] osd_contrast_o,
  input logic [2:0] dc_offset_o,
  input logic [6:0] red_gain_o, blue_gain_o, green_gain_o, contrast_o,
  input logic [7:0] dac1_o, dac2_o, dac3_o, dac4_o
);
  logic [7:0] ports[6+16];
  assign ports = '{
    8'(rst_ni), 8'(scl_i), 8'(sda_i), 8'(hflyback_i), 8'(clamp_i), 8'(supply_ok_i),
    8'(sda_oe_o), 8'(blank_o), 8'(clamp_o), 8'(red_gain_o), 8'(blue_gain_o),
    8'(green_gain_o), 8'(contrast_o), 8'(dac1_o), 8'(dac2_o), 8'(dac3_o),
    8'(dac4_o), 8'(dc_offset_o), 8'(osd_contrast_o), 8'(power_save_o),
    8'(dac_half_o), 8'(dac_mix_o)
  };

  lm12xx_checker #(
    .Chip("lm1269"), .Inputs(6), .Outputs(16),
    .Names({
      "rst_ni scl_i sda_i hflyback_i clamp_i supply_ok_i sda_oe_o blank_o clamp_o ",
      "red_gain_o blue_gain_o green_gain_o contrast_o dac1_o dac2_o dac3_o dac4_o ",
      "dc_offset_o osd_contrast_o power_save_o dac_half_o dac_mix_o"
    })
  ) u_checker (.clk_i, .rst_ni, .ports_i(ports));
endmodule
