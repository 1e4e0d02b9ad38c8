`default_nettype none

// The vertical oscillator, and the position in the field that PAR and PIN_BAL need.
module lm12xx_vertical #(
  parameter integer Fine = 0
) (
  input  wire              clk_i,
  input  wire              rst_ni,
  input  wire              sync_edge_i,
  input  wire              line_start_i,
  input  wire              ramp_step_i,  // once a line, or 64 times in the fine core
  output reg               vretrace_o,
  output reg  [5+6*Fine:0] ramp_o  // 0 at the top, all ones at the bottom
);

  // The top bit rises after 1/30 s, less the clock of the pulse and the clock that decides on it.
  localparam [19:0] TimerStart = 20'h80000 - (20'd400000 - 20'd2);

  reg [19:0] timer_q;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      timer_q    <= TimerStart;
      vretrace_o <= 1'b0;
    end else if (vretrace_o) begin
      timer_q    <= TimerStart;
      vretrace_o <= 1'b0;
    end else begin
      timer_q    <= timer_q + 20'd1;
      vretrace_o <= sync_edge_i || timer_q[19];
    end
  end

  // Bresenham's line algorithm spreads the ramp's steps over the lines of the last field.
  localparam [5+6*Fine:0] Top = {(6 + 6 * Fine){1'b0}};

  reg [10:0] lines_q, field_q, rest_q;

  wire [10:0] threshold = field_q - 11'd64;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      lines_q <= 11'd0;
      field_q <= 11'd512;
      rest_q  <= 11'd0;
      ramp_o  <= Top;
    end else if (vretrace_o) begin
      if (lines_q[10:6] != 5'd0) field_q <= lines_q;
      lines_q <= 11'd0;
      rest_q  <= 11'd0;
      ramp_o  <= Top;
    end else begin
      if (line_start_i) lines_q <= lines_q + 11'd1;

      if (ramp_step_i && rest_q >= threshold) begin
        rest_q <= rest_q - threshold;
        if (!(&ramp_o)) ramp_o <= ramp_o + 1'b1;
      end else if (ramp_step_i) begin
        rest_q <= rest_q + 11'd64;
      end
    end
  end

endmodule

`default_nettype wire
