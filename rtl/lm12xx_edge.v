`default_nettype none

// Synchronises a pin and marks the first clock of each new level. A fine time is delayed with it.
module lm12xx_edge #(
  parameter integer Fine = 0
) (
  input  wire            clk_i,
  input  wire            rst_ni,
  input  wire [6*Fine:0] pin_i,
  output wire [6*Fine:0] level_o,
  output wire            change_o
);

  reg previous_q;

  lm12xx_sync #(.Width(6 * Fine + 1)) u_sync (
    .clk_i(clk_i), .rst_ni(rst_ni), .pin_i(pin_i), .seen_o(level_o)
  );

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) previous_q <= 1'b0;
    else previous_q <= level_o[0];
  end

  assign change_o = level_o[0] != previous_q;

endmodule

`default_nettype wire
