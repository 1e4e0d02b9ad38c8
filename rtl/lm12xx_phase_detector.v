`default_nettype none

// Counts the sync edges of one oscillator line and keeps the error of the one that the loop uses.
// The outputs are complete in the clock of the next line_start_i.
module lm12xx_phase_detector (
  input  wire        clk_i,
  input  wire        rst_ni,
  input  wire        sync_edge_i,
  input  wire        eqprm_i,
  input  wire        line_start_i,
  input  wire [9:0]  position_i,
  input  wire [8:0]  half_line_i,
  input  wire [5:0]  sync_skew_i,
  output reg  [1:0]  edges_o,  // stops at 3
  output reg  [10:0] error_o   // clocks, signed; positive is late
);

  wire [10:0] error = {1'b0, position_i} - {2'b00, half_line_i + {3'd0, sync_skew_i}};

  // Errors rise through the line, so the later of two is the smaller if their sum is negative.
  // Moving the sync position across the inequality takes one adder off the longest path.
  wire nearer = $signed({2'b00, position_i} + {error_o[10], error_o})
              < $signed({3'b000, half_line_i + {3'd0, sync_skew_i}});
  wire first  = line_start_i || edges_o == 2'd0;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      edges_o <= 2'd0;
      error_o <= 11'd0;
    end else if (sync_edge_i) begin
      if (first) edges_o <= 2'd1;
      else if (edges_o != 2'd3) edges_o <= edges_o + 2'd1;

      if (first || (eqprm_i && nearer)) error_o <= error;
    end else if (line_start_i) begin
      edges_o <= 2'd0;
    end
  end

endmodule

`default_nettype wire
