`default_nettype none

// Loop 1: a line counter with a fractional period, steered once a line by a proportional and
// integral filter.
//
//   position_o    0 1 2 ...........  9/16 N  ........ length_o-1 0 1
//   line_start_o  ~\____________________________________________/~\_
//   sync_edge_i   ____________________/\____________________________   when locked
module lm12xx_oscillator (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       sync_edge_i,
  input  wire       eqprm_i,

  input  wire       retune_i,
  input  wire [9:0] free_run_i,
  input  wire [5:0] sync_skew_i,
  input  wire [5:0] pull_range_i,

  output reg  [9:0] position_o,
  output reg  [9:0] length_o,
  output wire [9:0] period_o,  // whole clocks
  output reg        line_start_o,
  output wire       line_end_o,
  output wire       locked_o
);

  localparam [9:0] ResetLength = 10'd763;

  wire [1:0]  edges;
  wire [10:0] error;

  lm12xx_phase_detector u_phase (
    .clk_i       (clk_i),
    .rst_ni      (rst_ni),
    .sync_edge_i (sync_edge_i),
    .eqprm_i     (eqprm_i),
    .line_start_i(line_start_o),
    .position_i  (position_o),
    .half_line_i (free_run_i[9:1]),
    .sync_skew_i (sync_skew_i),
    .edges_o     (edges),
    .error_o     (error)
  );

  wire near = error[10:3] == {8{error[10]}};  // -8 to 7
  wire far  = error[10:6] != {5{error[10]}};  // outside -64 to 63

  lm12xx_lock_detector u_lock (
    .clk_i       (clk_i),
    .rst_ni      (rst_ni),
    .line_start_i(line_start_o),
    .retune_i    (retune_i),
    .edges_i     (edges),
    .near_i      (near),
    .locked_o    (locked_o)
  );

  // Both in 1/128 clock.
  reg [16:0] period_q;
  reg [6:0]  fraction_q;

  wire free_run = retune_i || (edges == 2'd0 && !locked_o);
  wire coast    = edges == 2'd0 || (locked_o && eqprm_i && far);

  // Quarter clocks from the line's exact start: 4 error + 2 - the quarters of fraction_q.
  wire [12:0] fine_error = {error, ~fraction_q[6:5]} - 13'd1;

  wire [16:0] coasting  = period_q + {10'd0, fraction_q};
  wire [16:0] corrected = coasting + {fine_error[12], fine_error, 3'b000};
  wire [16:0] period_d  = period_q + {{4{fine_error[12]}}, fine_error};
  wire        in_range  = period_d[16:7] >= free_run_i - {4'd0, pull_range_i}
                       && period_d[16:7] <= free_run_i + {4'd0, pull_range_i};

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      length_o   <= ResetLength;
      fraction_q <= 7'd0;
      period_q   <= {ResetLength, 7'd0};
    end else if (line_start_o) begin
      if (free_run) begin
        {length_o, fraction_q} <= {free_run_i, 7'd0};
        period_q               <= {free_run_i, 7'd0};
      end else if (coast) begin
        {length_o, fraction_q} <= coasting;
      end else begin
        {length_o, fraction_q} <= corrected;
        if (in_range) period_q <= period_d;
      end
    end
  end

  wire [9:0] next_position = position_o + 10'd1;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      position_o   <= 10'd0;
      line_start_o <= 1'b1;
    end else begin
      position_o   <= line_end_o ? 10'd0 : next_position;
      line_start_o <= line_end_o;
    end
  end

  assign line_end_o = next_position == length_o;
  assign period_o   = period_q[16:7];

endmodule

`default_nettype wire
