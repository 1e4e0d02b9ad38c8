`default_nettype none

// Counts the sync edges of one oscillator line and keeps the error of the one that the loop uses.
// The outputs are complete in the clock of the next line_start_i.
module lm12xx_phase_detector #(
  parameter integer Fine = 0
) (
  input  wire               clk_i,
  input  wire               rst_ni,
  input  wire [6*Fine:0]    sync_edge_i,
  input  wire               eqprm_i,
  input  wire               line_start_i,
  input  wire [9:0]         position_i,
  input  wire [8:0]         half_line_i,
  input  wire [5:0]         sync_skew_i,
  output reg  [1:0]         edges_o,  // stops at 3
  output reg  [10+6*Fine:0] error_o   // clocks, or 1/64 clock; signed; positive is late
);

  wire [10:0] error = {1'b0, position_i} - {2'b00, half_line_i + {3'd0, sync_skew_i}};

  wire [10+6*Fine:0] timed_error;

  generate
    if (Fine != 0) begin : g_fine
      // The front end counts back from the clock, so inverting makes it count forwards.
      assign timed_error = {error, ~sync_edge_i[6:1]};
    end else begin : g_whole
      assign timed_error = error;
    end
  endgenerate

  wire [10:0] kept = error_o[6*Fine+:11];

  // Errors rise through the line, so the later of two is the smaller if their sum is negative.
  // Moving the sync position across the inequality takes one adder off the longest path.
  wire nearer = $signed({2'b00, position_i} + {kept[10], kept})
              < $signed({3'b000, half_line_i + {3'd0, sync_skew_i}});
  wire first  = line_start_i || edges_o == 2'd0;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      edges_o <= 2'd0;
      error_o <= {(11 + 6 * Fine){1'b0}};
    end else if (sync_edge_i[0]) begin
      if (first) edges_o <= 2'd1;
      else if (edges_o != 2'd3) edges_o <= edges_o + 2'd1;

      if (first || (eqprm_i && nearer)) error_o <= timed_error;
    end else if (line_start_i) begin
      edges_o <= 2'd0;
    end
  end

endmodule

`default_nettype wire
