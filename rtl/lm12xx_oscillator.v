`default_nettype none

// Loop 1: a line counter with a fractional period, steered once a line by a proportional and
// integral filter.
//
//   position_o    0 1 2 ...........  9/16 N  ........ length_q-1 0 1
//   line_start_o  ~\____________________________________________/~\_
//   sync_edge_i   ____________________/\____________________________   when locked
module lm12xx_oscillator #(
  parameter integer Fine = 0
) (
  input  wire              clk_i,
  input  wire              rst_ni,
  input  wire [6*Fine:0]   sync_edge_i,
  input  wire              eqprm_i,

  input  wire              retune_i,
  input  wire [9:0]        free_run_i,
  input  wire [5:0]        sync_skew_i,
  input  wire [5:0]        pull_range_i,

  output reg  [9:0]        position_o,
  output wire [9+7*Fine:0] length_o,  // from position 0 to the exact end of the line
  output wire [9:0]        period_o,  // whole clocks
  output reg               line_start_o,
  output wire              line_end_o,
  output wire              locked_o
);

  localparam [9:0]   ResetLength = 10'd763;
  localparam integer Bits        = 7 + 6 * Fine;  // below the clock, in the period and the fraction

  wire [1:0]         edges;
  wire [10+6*Fine:0] error;

  lm12xx_phase_detector #(.Fine(Fine)) u_phase (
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

  wire early = error[10+6*Fine];
  wire near  = error[10+6*Fine-:8] == {8{early}};  // -8 to 7 clocks
  wire close = error[10+6*Fine-:9] == {9{early}};  // -4 to 3
  wire riding, hold_phase, hold_frequency;

  lm12xx_flywheel u_flywheel (
    .clk_i           (clk_i),
    .rst_ni          (rst_ni),
    .line_start_i    (line_start_o),
    .enable_i        (locked_o && eqprm_i),
    .has_edge_i      (edges != 2'd0),
    .close_i         (close),
    .riding_o        (riding),
    .hold_phase_o    (hold_phase),
    .hold_frequency_o(hold_frequency)
  );

  lm12xx_lock_detector u_lock (
    .clk_i       (clk_i),
    .rst_ni      (rst_ni),
    .line_start_i(line_start_o),
    .retune_i    (retune_i),
    .edges_i     (edges),
    .near_i      (near),
    .riding_i    (riding),
    .locked_o    (locked_o)
  );

  reg [9:0]      length_q;
  reg [Bits+9:0] period_q;
  reg [Bits-1:0] fraction_q;

  // From the line's exact start, with five bits fewer below the clock than the period has.
  wire [Bits+5:0] phase;

  generate
    if (Fine != 0) begin : g_fine
      reg [7:0] origin_q;  // by the time of the update, fraction_q is already the next line's

      always @(posedge clk_i or negedge rst_ni) begin
        if (!rst_ni) origin_q <= 8'd0;
        else if (line_start_o) origin_q <= fraction_q[12:5];
      end

      assign phase    = {error, 2'b00} - {11'd0, origin_q};
      assign length_o = {length_q, fraction_q[12:6]};
    end else begin : g_whole
      // 4 error + 2 - the quarters of fraction_q.
      assign phase    = {error, ~fraction_q[6:5]} - 13'd1;
      assign length_o = length_q;
    end
  endgenerate

  wire free_run = retune_i || (edges == 2'd0 && !locked_o);

  wire [Bits+9:0] coasting  = period_q + {10'd0, fraction_q};
  wire [Bits+9:0] corrected = coasting + {phase[Bits+5], phase, 3'b000};
  wire [Bits+9:0] period_d  = period_q + {{4{phase[Bits+5]}}, phase};
  wire            in_range  = period_d[Bits+:10] >= free_run_i - {4'd0, pull_range_i}
                           && period_d[Bits+:10] <= free_run_i + {4'd0, pull_range_i};

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      length_q   <= ResetLength;
      fraction_q <= {Bits{1'b0}};
      period_q   <= {ResetLength, {Bits{1'b0}}};
    end else if (line_start_o) begin
      if (free_run) begin
        {length_q, fraction_q} <= {free_run_i, {Bits{1'b0}}};
        period_q               <= {free_run_i, {Bits{1'b0}}};
      end else begin
        {length_q, fraction_q} <= hold_phase ? coasting : corrected;
        if (in_range && !hold_frequency) period_q <= period_d;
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

  assign line_end_o = next_position == length_q;
  assign period_o   = period_q[Bits+:10];

endmodule

`default_nettype wire
