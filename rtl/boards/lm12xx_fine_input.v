`default_nettype none

// Turns the 16 samples that a DDR pad takes in a core cycle into a level and the age of its edge.
module lm12xx_fine_input (
  input  wire       fast_clk_i,
  input  wire       swap_i,
  input  wire       early_i,  // the pad's two samples in a cycle of fast_clk_i
  input  wire       late_i,
  input  wire       clk_i,
  output wire       level_o,
  output reg  [5:0] fine_o
);

  reg [15:0] shift_q, word_q;  // bit 0 is the newest
  reg        previous_q;

  always @(posedge fast_clk_i) begin
    shift_q <= {shift_q[13:0], early_i, late_i};
    if (swap_i) word_q <= shift_q;
  end

  always @(posedge clk_i) previous_q <= level_o;

  assign level_o = word_q[0];

  // The oldest sample of the new level counts, so that ringing does not move the edge.
  integer age;
  always @* begin
    fine_o = 6'd0;
    for (age = 1; age < 16; age = age + 1) begin
      if (word_q[age] != previous_q) fine_o = {age[3:0], 2'b00};
    end
  end

endmodule

`default_nettype wire
