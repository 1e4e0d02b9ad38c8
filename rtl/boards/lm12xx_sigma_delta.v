`default_nettype none

// A one-pin DAC for an RC filter: pin_o is high in code_i of every 2**Width clocks, evenly spread.
module lm12xx_sigma_delta #(
  parameter integer Width = 8
) (
  input  wire             clk_i,
  input  wire             rst_ni,
  input  wire [Width-1:0] code_i,
  output reg              pin_o
);

  reg [Width-1:0] sum_q;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) {pin_o, sum_q} <= {(Width + 1){1'b0}};
    else {pin_o, sum_q} <= {1'b0, sum_q} + {1'b0, code_i};
  end

endmodule

`default_nettype wire
