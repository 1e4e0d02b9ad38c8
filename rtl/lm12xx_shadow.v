`default_nettype none

// Follows its register while open_i is high, with no clock of delay, and holds otherwise.
module lm12xx_shadow #(
  parameter integer Width = 8
) (
  input  wire             clk_i,
  input  wire             rst_ni,
  input  wire             open_i,
  input  wire [Width-1:0] value_i,
  output wire [Width-1:0] value_o
);

  reg [Width-1:0] held_q;

  // The reset value never shows, because VBL resets to 0 and that holds open_i high.
  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) held_q <= {Width{1'b0}};
    else held_q <= value_o;
  end

  assign value_o = open_i ? value_i : held_q;

endmodule

`default_nettype wire
