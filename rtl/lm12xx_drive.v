`default_nettype none

// The horizontal drive. Each line aims its closing edge at target_i, within the line limits, and
// its length is fixed as it starts, so nothing that happens later can shorten or stretch it.
//
//   age_o     0 1 2 ..................... line-1 0 1
//   hdrive_o  /~~~~~~~~~~~~~~~~\________________/~~~
//                              |<-- low time -->|
module lm12xx_drive #(
  parameter integer Fine = 0
) (
  input  wire              clk_i,
  input  wire              rst_ni,
  input  wire              hoff_i,
  input  wire              xray_i,  // the latch
  input  wire [9:0]        position_i,
  input  wire [9+7*Fine:0] length_i,
  input  wire [9+7*Fine:0] target_i,
  input  wire [9:0]        free_run_i,
  input  wire [6:0]        line_limit_i,
  output reg  [9:0]        age_o,
  output reg               line_start_o,
  output wire              line_end_o,
  output wire [6*Fine:0]   hdrive_o
);

  localparam [6:0] FirstDuty = 7'd4;

  function [9:0] clamp(input [10:0] value, input [9:0] low, input [9:0] high);
    clamp = value < {1'b0, low} ? low : value > {1'b0, high} ? high : value[9:0];
  endfunction

  reg [9:0]  line_q;
  reg [6:0]  duty_q;      // low time in 1/128 line: 0 is off, and bit 6 alone is the full 50 %
  reg [15:0] low_time_q;  // line_q * duty_q, added up in the line's first duty_q clocks
  reg        level_q;

  wire [10+7*Fine:0] wanted   = {1'b0, length_i - {position_i, {(7 * Fine){1'b0}}}}
                              + {1'b0, target_i};
  wire [9:0]         next_age = age_o + 10'd1;

  assign line_end_o = next_age == line_q;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      age_o        <= 10'd0;
      line_start_o <= 1'b1;
      line_q       <= 10'd763;
      low_time_q   <= 16'd0;
    end else begin
      age_o        <= line_end_o ? 10'd0 : next_age;
      line_start_o <= line_end_o;

      if (line_start_o) begin
        line_q <= clamp(wanted[7*Fine+:11], free_run_i - {3'd0, line_limit_i},
                        free_run_i + {3'd0, line_limit_i});
        low_time_q <= 16'd0;
      end else if (age_o <= {3'd0, duty_q}) begin
        low_time_q <= low_time_q + {6'd0, line_q};
      end
    end
  end

  wire stopped     = hoff_i || xray_i;
  wire pulse_start = next_age == line_q - {1'b0, low_time_q[15:7]};
  wire fall        = pulse_start && duty_q != 7'd0 && !hoff_i;
  wire rise        = xray_i || line_end_o;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      duty_q  <= 7'd0;
      level_q <= 1'b1;
    end else begin
      if (stopped) duty_q <= 7'd0;
      else if (line_start_o && !duty_q[6]) duty_q <= duty_q == 7'd0 ? FirstDuty : duty_q + 7'd1;

      if (rise) level_q <= 1'b1;
      else if (fall) level_q <= 1'b0;
    end
  end

  generate
    if (Fine != 0) begin : g_fine
      // The part of a clock by which both edges of this line's pulse are late. It is put out as the
      // pulse starts, so that loop 2 still finds it there when the flyback comes.
      reg [5:0] late_q, shown_q;

      wire unused_carry_only = wanted[0];

      always @(posedge clk_i or negedge rst_ni) begin
        if (!rst_ni) begin
          late_q  <= 6'd0;
          shown_q <= 6'd0;
        end else begin
          if (line_start_o) late_q <= wanted[6:1];
          if (fall && !rise) shown_q <= late_q;
        end
      end

      assign hdrive_o = {shown_q, level_q};
    end else begin : g_whole
      assign hdrive_o = level_q;
    end
  endgenerate

endmodule

`default_nettype wire
