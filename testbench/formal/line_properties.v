`default_nettype none

// The length of the LM1229's drive lines, from one rising edge of hdrive_o to the next.
// Lengths are in 1/64 clock, so that the fine core's part of a clock counts at both ends.
module line_properties (
  input wire       clk_i,
  input wire       live_i,
  input wire [1:0] freq1_i,
  input wire [1:0] freq2_i,
  input wire       stopped_i,  // HOFF or XRAY
  input wire       xray_i,     // the latch
  input wire       hdrive_i,
  input wire [5:0] hdrive_fine_i
);

  // Clocks after which a setting of the FREQ pins must be in force.
  localparam [10:0] Settled = 11'd1300;

  function [9:0] free_run(input [1:0] freq1, input [1:0] freq2);
    casez ({freq1, freq2})
      4'b00_00: free_run = 10'd427;
      4'b00_1?: free_run = 10'd382;
      4'b00_01: free_run = 10'd355;
      4'b01_00: free_run = 10'd317;
      4'b01_1?: free_run = 10'd266;
      4'b01_01: free_run = 10'd250;
      default:  free_run = 10'd763;
    endcase
  endfunction

  // Within 12.5 %.
  function fits(input [15:0] length, input [9:0] n);
    fits = length >= {n, 6'd0} - {n, 3'd0} && length <= {n, 6'd0} + {n, 3'd0};
  endfunction

  reg [3:0]  first_q, seen_q;
  reg [9:0]  selected_q;  // the free-run period that the pins ask for
  reg [10:0] held_q;      // for how long they have

  wire [9:0] selected = free_run(seen_q[3:2], seen_q[1:0]);

  always @(posedge clk_i or negedge live_i) begin
    if (!live_i) begin
      {first_q, seen_q} <= 8'b10_10_10_10;
      selected_q        <= 10'd763;
      held_q            <= 11'd0;
    end else begin
      {first_q, seen_q} <= {freq1_i, freq2_i, first_q};
      selected_q        <= selected;
      if (selected != selected_q) held_q <= 11'd0;
      else if (held_q != Settled) held_q <= held_q + 11'd1;
    end
  end

  reg       hdrive_q, stopped_q;
  reg       running_q;  // the drive has risen, and owes another rise
  reg [9:0] clocks_q;   // since that edge
  reg [5:0] late_q;     // how far into its cycle that edge was
  reg       settled_q;  // whether the pins had settled by that edge
  reg [9:0] period_q;   // and what they asked for

  wire rise = hdrive_i && !hdrive_q;

  always @(posedge clk_i or negedge live_i) begin
    if (!live_i) begin
      {hdrive_q, stopped_q} <= 2'b11;
      {running_q, clocks_q, late_q, settled_q, period_q} <= 28'd0;
    end else begin
      {hdrive_q, stopped_q} <= {hdrive_i, stopped_i};
      // HOFF cancels a pulse that has not begun. Only X-ray excuses one that has.
      running_q <= !(hdrive_i ? stopped_i : xray_i) && (rise ? !stopped_q : running_q);
      clocks_q  <= rise ? 10'd1 : clocks_q + 10'd1;
      if (rise) {late_q, settled_q, period_q} <= {hdrive_fine_i, held_q == Settled, selected_q};
    end
  end

  wire [15:0] length = {clocks_q, rise ? hdrive_fine_i : 6'd0} - {10'd0, late_q};

  wire fits_a_mode = fits(length, 763) || fits(length, 427) || fits(length, 382)
                  || fits(length, 355) || fits(length, 317) || fits(length, 266)
                  || fits(length, 250);
  wire allowed     = settled_q ? fits(length, period_q) : fits_a_mode;
  wire overdue     = !allowed && clocks_q > (settled_q ? period_q : 10'd763);

  wire line_length_limit_bad   = running_q && (rise && !allowed || overdue);
  wire line_length_limit_cover = running_q && rise && settled_q && clocks_q != period_q;

`ifdef FORMAL
  always @* line_length_limit: assert (!line_length_limit_bad);
`endif

endmodule

`default_nettype wire
