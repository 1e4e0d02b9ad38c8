`default_nettype none

// Gives a DDR pad 16 levels for each core cycle, so that a change of level_i comes out delay_i
// sixteenths of a cycle late.
module lm12xx_fine_output (
  input  wire       clk_i,
  input  wire       level_i,
  input  wire [3:0] delay_i,
  input  wire       fast_clk_i,
  input  wire       swap_i,
  output wire       early_o,  // the pad's two levels in a cycle of fast_clk_i
  output wire       late_o
);

  reg        previous_q;
  reg [15:0] shift_q;  // bit 0 goes out first

  wire [15:0] is_new = 16'hFFFF << delay_i;

  // Kept, or synthesis may merge swap_i, which has one fast cycle, deep into this slow logic.
  (* keep *) wire [15:0] word;
  assign word = is_new & {16{level_i}} | ~is_new & {16{previous_q}};

  always @(posedge clk_i) previous_q <= level_i;

  always @(posedge fast_clk_i) shift_q <= swap_i ? word : {2'b11, shift_q[15:2]};

  assign {late_o, early_o} = shift_q[1:0];

endmodule

`default_nettype wire
