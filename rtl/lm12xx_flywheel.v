`default_nettype none

// Decides what a locked loop makes of sync that is out of place, by how long that has lasted.
//
//   lines out of place   1 to 8      9 to 24            more
//   taken for            XOR sync    a step of phase    a new frequency
//   phase                holds       follows            follows
//   frequency            holds       holds              follows
module lm12xx_flywheel (
  input  wire clk_i,
  input  wire rst_ni,
  input  wire line_start_i,
  input  wire enable_i,    // locked, with EQPRM
  input  wire has_edge_i,
  input  wire close_i,     // the edge is where it was expected
  output wire riding_o,    // faults of the sync are still being ridden out
  output wire hold_phase_o,
  output wire hold_frequency_o
);

  localparam [4:0] CoastLines = 5'd8;
  localparam [4:0] RideLines  = 5'd24;

  reg [4:0] upset_q;

  assign riding_o         = enable_i && upset_q != RideLines;
  assign hold_frequency_o = !has_edge_i || (riding_o && !close_i);
  assign hold_phase_o     = !has_edge_i || (riding_o && !close_i && upset_q < CoastLines);

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      upset_q <= 5'd0;
    end else if (line_start_i) begin
      // It runs down slowly, so that sync which passes through its place starts no second coast.
      if (!enable_i) upset_q <= 5'd0;
      else if (has_edge_i && close_i && upset_q != 5'd0) upset_q <= upset_q - 5'd1;
      else if (has_edge_i && !close_i && riding_o) upset_q <= upset_q + 5'd1;
    end
  end

endmodule

`default_nettype wire
