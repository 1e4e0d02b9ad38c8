`default_nettype none

// The stored bits of one bus register.
module lm12xx_reg #(
  parameter [7:0]       Address    = 8'h00,
  parameter integer     Width      = 8,
  parameter [Width-1:0] ResetValue = {Width{1'b0}}
) (
  input  wire             clk_i,
  input  wire             rst_ni,
  input  wire             write_i,
  input  wire             soft_reset_i,  // counts only with write_i
  input  wire [7:0]       pointer_i,
  input  wire [Width-1:0] data_i,
  output reg  [Width-1:0] value_o
);

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      value_o <= ResetValue;
    end else if (write_i) begin
      if (soft_reset_i) value_o <= ResetValue;
      else if (pointer_i == Address) value_o <= data_i;
    end
  end

endmodule

`default_nettype wire
