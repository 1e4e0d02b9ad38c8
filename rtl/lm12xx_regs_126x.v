`default_nettype none

// Registers 00 to 0A, which the LM1262 and LM1269 share. Any other address reads 00.
module lm12xx_regs_126x (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       write_i,
  input  wire       soft_reset_i,
  input  wire [7:0] pointer_i,
  input  wire [7:0] data_i,
  output reg  [7:0] read_data_o,

  output wire [6:0] red_gain_o,
  output wire [6:0] blue_gain_o,
  output wire [6:0] green_gain_o,
  output wire [6:0] contrast_o,
  output wire [7:0] dac1_o,
  output wire [7:0] dac2_o,
  output wire [7:0] dac3_o,
  output wire [7:0] dac4_o,
  output wire [1:0] osd_contrast_o,
  output wire [2:0] dc_offset_o,
  output wire       dac_mix_o,
  output wire       dac_half_o,
  output wire       power_save_o,

  output wire       blank_video_o,
  output wire       hold_pointer_o
);

  wire [4:0] offset;
  wire [5:0] global_bits;
  wire [1:0] increment;

  lm12xx_reg #(.Address(8'h00), .Width(7), .ResetValue(7'h60)) u_red_gain (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(red_gain_o)
  );
  lm12xx_reg #(.Address(8'h01), .Width(7), .ResetValue(7'h60)) u_blue_gain (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(blue_gain_o)
  );
  lm12xx_reg #(.Address(8'h02), .Width(7), .ResetValue(7'h60)) u_green_gain (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(green_gain_o)
  );
  lm12xx_reg #(.Address(8'h03), .Width(7), .ResetValue(7'h60)) u_contrast (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(contrast_o)
  );
  lm12xx_reg #(.Address(8'h04), .Width(8), .ResetValue(8'h80)) u_dac1 (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(dac1_o)
  );
  lm12xx_reg #(.Address(8'h05), .Width(8), .ResetValue(8'h80)) u_dac2 (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(dac2_o)
  );
  lm12xx_reg #(.Address(8'h06), .Width(8), .ResetValue(8'h80)) u_dac3 (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(dac3_o)
  );
  lm12xx_reg #(.Address(8'h07), .Width(8), .ResetValue(8'h80)) u_dac4 (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(dac4_o)
  );
  lm12xx_reg #(.Address(8'h08), .Width(5), .ResetValue(5'h15)) u_offset (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[4:0]), .value_o(offset)
  );
  lm12xx_reg #(.Address(8'h09), .Width(6), .ResetValue(6'h00)) u_global (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[5:0]), .value_o(global_bits)
  );
  lm12xx_reg #(.Address(8'h0A), .Width(2), .ResetValue(2'h0)) u_increment (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[1:0]), .value_o(increment)
  );

  assign osd_contrast_o = offset[4:3];
  assign dc_offset_o    = offset[2:0];
  assign dac_mix_o      = global_bits[4];
  assign dac_half_o     = global_bits[3];
  assign power_save_o   = global_bits[1];
  assign blank_video_o  = global_bits[0];
  assign hold_pointer_o = increment[0];

  always @* begin
    case (pointer_i)
      8'h00:   read_data_o = {1'b0, red_gain_o};
      8'h01:   read_data_o = {1'b0, blue_gain_o};
      8'h02:   read_data_o = {1'b0, green_gain_o};
      8'h03:   read_data_o = {1'b0, contrast_o};
      8'h04:   read_data_o = dac1_o;
      8'h05:   read_data_o = dac2_o;
      8'h06:   read_data_o = dac3_o;
      8'h07:   read_data_o = dac4_o;
      8'h08:   read_data_o = {3'b000, offset};
      8'h09:   read_data_o = {2'b00, global_bits};
      8'h0A:   read_data_o = {6'b000000, increment};
      default: read_data_o = 8'h00;
    endcase
  end

endmodule

`default_nettype wire
