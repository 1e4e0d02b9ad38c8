`default_nettype none

// The LM1229's video registers, 00 to 0B. Any other address reads 00.
module lm12xx_regs_video (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       write_i,
  input  wire       soft_reset_i,
  input  wire [7:0] pointer_i,
  input  wire [7:0] data_i,
  output reg  [7:0] read_data_o,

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

  output wire       hold_pointer_o,
  output wire       blank_vertical_o,
  output wire       clamp_inverted_o,
  output wire       blank_horizontal_o,
  output wire       blank_video_o
);

  // The stored bits only: GLOBAL has no bit 6, and OSD no bits 6 and 2.
  wire [6:0] global_bits;
  wire [5:0] osd;

  lm12xx_reg #(.Address(8'h00), .Width(7), .ResetValue(7'h60)) u_red_gain (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(red_gain_o)
  );
  lm12xx_reg #(.Address(8'h01), .Width(7), .ResetValue(7'h60)) u_green_gain (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(green_gain_o)
  );
  lm12xx_reg #(.Address(8'h02), .Width(7), .ResetValue(7'h60)) u_blue_gain (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(blue_gain_o)
  );
  lm12xx_reg #(.Address(8'h03), .Width(7), .ResetValue(7'h60)) u_contrast (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(contrast_o)
  );
  lm12xx_reg #(.Address(8'h04), .Width(8), .ResetValue(8'h00)) u_dac1 (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(dac1_o)
  );
  lm12xx_reg #(.Address(8'h05), .Width(8), .ResetValue(8'h00)) u_dac2 (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(dac2_o)
  );
  lm12xx_reg #(.Address(8'h06), .Width(8), .ResetValue(8'h00)) u_dac3 (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(dac3_o)
  );
  lm12xx_reg #(.Address(8'h07), .Width(8), .ResetValue(8'h80)) u_brightness (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(brightness_o)
  );
  lm12xx_reg #(.Address(8'h08), .Width(4), .ResetValue(4'hC)) u_offset (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[3:0]), .value_o(dc_offset_o)
  );
  lm12xx_reg #(.Address(8'h09), .Width(7), .ResetValue(7'h00)) u_global (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i({data_i[7], data_i[5:0]}), .value_o(global_bits)
  );
  lm12xx_reg #(.Address(8'h0A), .Width(7), .ResetValue(7'h00)) u_osd_trans (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(osd_trans_o)
  );
  lm12xx_reg #(.Address(8'h0B), .Width(6), .ResetValue(6'h02)) u_osd (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i({data_i[7], data_i[5:3], data_i[1:0]}), .value_o(osd)
  );

  assign hold_pointer_o     = global_bits[6];
  assign dac_half_o         = global_bits[5];
  assign blank_vertical_o   = global_bits[4];
  assign clamp_inverted_o   = global_bits[3];
  assign blank_horizontal_o = global_bits[2];
  assign power_save_o       = global_bits[1];
  assign blank_video_o      = global_bits[0];
  assign osd_only_o         = osd[5];
  assign osd_aux_o          = osd[4];
  assign osd_analog_o       = osd[3];
  assign osd_trans_en_o     = osd[2];
  assign osd_contrast_o     = osd[1:0];

  always @* begin
    case (pointer_i)
      8'h00:   read_data_o = {1'b0, red_gain_o};
      8'h01:   read_data_o = {1'b0, green_gain_o};
      8'h02:   read_data_o = {1'b0, blue_gain_o};
      8'h03:   read_data_o = {1'b0, contrast_o};
      8'h04:   read_data_o = dac1_o;
      8'h05:   read_data_o = dac2_o;
      8'h06:   read_data_o = dac3_o;
      8'h07:   read_data_o = brightness_o;
      8'h08:   read_data_o = {4'b0000, dc_offset_o};
      8'h09:   read_data_o = {global_bits[6], 1'b0, global_bits[5:0]};
      8'h0A:   read_data_o = {1'b0, osd_trans_o};
      8'h0B:   read_data_o = {osd[5], 1'b0, osd[4:2], 1'b0, osd[1:0]};
      default: read_data_o = 8'h00;
    endcase
  end

endmodule

`default_nettype wire
