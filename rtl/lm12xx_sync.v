`default_nettype none

// Two flops between asynchronous pins and the core. Each bit crosses on its own.
module lm12xx_sync #(
  parameter integer     Width      = 1,
  parameter [Width-1:0] ResetValue = {Width{1'b0}}
) (
  input  wire             clk_i,
  input  wire             rst_ni,
  input  wire [Width-1:0] pin_i,
  output reg  [Width-1:0] seen_o
);

  reg [Width-1:0] first_q;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      first_q <= ResetValue;
      seen_o  <= ResetValue;
    end else begin
      first_q <= pin_i;
      seen_o  <= first_q;
    end
  end

endmodule

`default_nettype wire
