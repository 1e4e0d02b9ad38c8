`default_nettype none

// The LM1229's deflection registers, 40 to 51. Any other address reads 00.
module lm12xx_regs_deflection (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       write_i,
  input  wire       soft_reset_i,
  input  wire [7:0] pointer_i,
  input  wire [7:0] data_i,
  output reg  [7:0] read_data_o,

  input  wire [3:0] status_i,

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
  output wire       service_o,

  output wire [7:0] hpos_o,
  output wire       eqprm_o,
  output wire       xrayoff_o,
  output wire       hoff_o,
  output wire       hpcoff_o,
  output wire [7:0] par_o,
  output wire [7:0] pin_bal_o,
  output wire       vpd_o,
  output wire       vpol_o,
  output wire       hpol_o,
  output wire [6:0] vblank_lines_o
);

  wire [7:0] heht;
  wire [7:0] veht;
  wire [5:0] syncpol;

  lm12xx_reg #(.Address(8'h41), .Width(8), .ResetValue(8'h40)) u_hpos (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(hpos_o)
  );
  lm12xx_reg #(.Address(8'h42), .Width(8), .ResetValue(8'hA8)) u_heht (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(heht)
  );
  lm12xx_reg #(.Address(8'h43), .Width(8), .ResetValue(8'h80)) u_par (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(par_o)
  );
  lm12xx_reg #(.Address(8'h44), .Width(8), .ResetValue(8'h80)) u_pin_bal (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(pin_bal_o)
  );
  lm12xx_reg #(.Address(8'h45), .Width(8), .ResetValue(8'h80)) u_vsize (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(vsize_o)
  );
  lm12xx_reg #(.Address(8'h46), .Width(8), .ResetValue(8'h88)) u_veht (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(veht)
  );
  lm12xx_reg #(.Address(8'h47), .Width(7), .ResetValue(7'h40)) u_c (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(c_corr_o)
  );
  lm12xx_reg #(.Address(8'h48), .Width(7), .ResetValue(7'h00)) u_s (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(s_corr_o)
  );
  lm12xx_reg #(.Address(8'h49), .Width(8), .ResetValue(8'h80)) u_vpos (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i), .value_o(vpos_o)
  );
  lm12xx_reg #(.Address(8'h4A), .Width(7), .ResetValue(7'h40)) u_hsize (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(hsize_o)
  );
  lm12xx_reg #(.Address(8'h4B), .Width(7), .ResetValue(7'h40)) u_pin (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(pincushion_o)
  );
  lm12xx_reg #(.Address(8'h4C), .Width(7), .ResetValue(7'h40)) u_t_corner (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(top_corner_o)
  );
  lm12xx_reg #(.Address(8'h4D), .Width(7), .ResetValue(7'h40)) u_b_corner (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(bottom_corner_o)
  );
  lm12xx_reg #(.Address(8'h4E), .Width(7), .ResetValue(7'h40)) u_trap (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(trapezoid_o)
  );
  lm12xx_reg #(.Address(8'h4F), .Width(7), .ResetValue(7'h40)) u_dyn_focus (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(focus_o)
  );
  lm12xx_reg #(.Address(8'h50), .Width(6), .ResetValue(6'h3B)) u_syncpol (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[5:0]), .value_o(syncpol)
  );
  lm12xx_reg #(.Address(8'h51), .Width(7), .ResetValue(7'h00)) u_vblank (
    .clk_i(clk_i), .rst_ni(rst_ni), .write_i(write_i), .soft_reset_i(soft_reset_i),
    .pointer_i(pointer_i), .data_i(data_i[6:0]), .value_o(vblank_lines_o)
  );

  assign eqprm_o     = heht[7];
  assign xrayoff_o   = heht[6];
  assign hoff_o      = heht[5];
  assign hpcoff_o    = heht[4];
  assign heht_o      = heht[3:0];
  assign veht2_o     = veht[7:4];
  assign veht1_o     = veht[3:0];
  assign vpd_o       = syncpol[5];
  assign veht2_off_o = syncpol[4];
  assign veht1_off_o = syncpol[3];
  assign service_o   = syncpol[2];
  assign vpol_o      = syncpol[1];
  assign hpol_o      = syncpol[0];

  always @* begin
    case (pointer_i)
      8'h40:   read_data_o = {4'b0000, status_i};
      8'h41:   read_data_o = hpos_o;
      8'h42:   read_data_o = heht;
      8'h43:   read_data_o = par_o;
      8'h44:   read_data_o = pin_bal_o;
      8'h45:   read_data_o = vsize_o;
      8'h46:   read_data_o = veht;
      8'h47:   read_data_o = {1'b0, c_corr_o};
      8'h48:   read_data_o = {1'b0, s_corr_o};
      8'h49:   read_data_o = vpos_o;
      8'h4A:   read_data_o = {1'b0, hsize_o};
      8'h4B:   read_data_o = {1'b0, pincushion_o};
      8'h4C:   read_data_o = {1'b0, top_corner_o};
      8'h4D:   read_data_o = {1'b0, bottom_corner_o};
      8'h4E:   read_data_o = {1'b0, trapezoid_o};
      8'h4F:   read_data_o = {1'b0, focus_o};
      8'h50:   read_data_o = {2'b00, syncpol};
      8'h51:   read_data_o = {1'b0, vblank_lines_o};
      default: read_data_o = 8'h00;
    endcase
  end

endmodule

`default_nettype wire
