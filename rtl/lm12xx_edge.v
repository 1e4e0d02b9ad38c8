`default_nettype none

// Synchronises a pin and marks the first clock of each new level.
module lm12xx_edge (
  input  wire clk_i,
  input  wire rst_ni,
  input  wire pin_i,
  output wire level_o,
  output wire change_o
);

  reg previous_q;

  lm12xx_sync u_sync (.clk_i(clk_i), .rst_ni(rst_ni), .pin_i(pin_i), .seen_o(level_o));

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) previous_q <= 1'b0;
    else previous_q <= level_o;
  end

  assign change_o = level_o != previous_q;

endmodule

`default_nettype wire
