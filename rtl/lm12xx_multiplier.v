`default_nettype none

// Shift-and-add multiplier: product_o = floor(value_i * factor_i / 2 ** Steps), ready Steps clocks
// after the one that follows start_i, and held until the next start.
module lm12xx_multiplier #(
  parameter integer Width = 13,
  parameter integer Steps = 10
) (
  input  wire             clk_i,
  input  wire             rst_ni,
  input  wire             start_i,
  input  wire [Width-1:0] value_i,   // signed
  input  wire [Steps-1:0] factor_i,  // unsigned
  output reg  [Width-1:0] product_o  // signed
);

  localparam [Width-1:0] Zero = {Width{1'b0}};

  reg [Width-1:0] value_q;
  reg [Steps-1:0] factor_q;
  reg [3:0]       steps_q;

  // floor((a + b) / 2), which cannot overflow.
  function [Width-1:0] mean(input [Width-1:0] a, input [Width-1:0] b);
    mean = {a[Width-1], a[Width-1:1]} + {b[Width-1], b[Width-1:1]}
         + {Zero[Width-1:1], a[0] && b[0]};
  endfunction

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      value_q   <= Zero;
      factor_q  <= {Steps{1'b0}};
      steps_q   <= 4'd0;
      product_o <= Zero;
    end else if (start_i) begin
      value_q   <= value_i;
      factor_q  <= factor_i;
      steps_q   <= Steps[3:0];
      product_o <= Zero;
    end else if (steps_q != 4'd0) begin
      factor_q  <= factor_q >> 1;
      steps_q   <= steps_q - 4'd1;
      product_o <= mean(product_o, factor_q[0] ? value_q : Zero);
    end
  end

endmodule

`default_nettype wire
