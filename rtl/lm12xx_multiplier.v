`default_nettype none

// Shift-and-add multiplier: product_o = floor(value_i * factor_i / 1024), ready ten clocks after
// the one that follows start_i, and held until the next start.
module lm12xx_multiplier (
  input  wire        clk_i,
  input  wire        rst_ni,
  input  wire        start_i,
  input  wire [12:0] value_i,   // signed
  input  wire [9:0]  factor_i,  // unsigned
  output reg  [12:0] product_o  // signed
);

  reg [12:0] value_q;
  reg [9:0]  factor_q;
  reg [3:0]  steps_q;

  // floor((a + b) / 2), which cannot overflow.
  function [12:0] mean(input [12:0] a, input [12:0] b);
    mean = {a[12], a[12:1]} + {b[12], b[12:1]} + {12'd0, a[0] && b[0]};
  endfunction

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      value_q   <= 13'd0;
      factor_q  <= 10'd0;
      steps_q   <= 4'd0;
      product_o <= 13'd0;
    end else if (start_i) begin
      value_q   <= value_i;
      factor_q  <= factor_i;
      steps_q   <= 4'd10;
      product_o <= 13'd0;
    end else if (steps_q != 4'd0) begin
      factor_q  <= factor_q >> 1;
      steps_q   <= steps_q - 4'd1;
      product_o <= mean(product_o, factor_q[0] ? value_q : 13'd0);
    end
  end

endmodule

`default_nettype wire
