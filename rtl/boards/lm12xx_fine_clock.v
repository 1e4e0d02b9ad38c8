`default_nettype none

// Divides the front end's 96 MHz by 8 for the core. Words cross between the two clocks at the end
// of swap_o, half a core cycle away from the core's edge, so skew between them does no harm.
//
//   phase_q  4 5 6 7 0 1 2 3 4
//   clk_o    /~~~~~~~\_______/~
//   swap_o   ______/~\_________
module lm12xx_fine_clock (
  input  wire fast_clk_i,
  output wire clk_o,
  output reg  swap_o
);

  // No reset: the core needs its clock to leave reset, and every state leads into the cycle.
  reg [2:0] phase_q = 3'd0;

  assign clk_o = phase_q[2];

  always @(posedge fast_clk_i) begin
    phase_q <= {phase_q[2] ^ &phase_q[1:0], ^phase_q[1:0], !phase_q[0]};
    swap_o  <= phase_q == 3'd6;
  end

endmodule

`default_nettype wire
