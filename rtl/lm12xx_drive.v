`default_nettype none

// The horizontal drive. Each line aims its closing edge at target_i, within the line limits, and
// its length is fixed as it starts, so nothing that happens later can shorten or stretch it.
//
//   age_o     0 1 2 ..................... line-1 0 1
//   hdrive_o  /~~~~~~~~~~~~~~~~\________________/~~~
//                              |<-- low time -->|
module lm12xx_drive (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       hoff_i,
  input  wire       xray_i,  // the latch
  input  wire [9:0] position_i,
  input  wire [9:0] length_i,
  input  wire [9:0] target_i,
  input  wire [9:0] free_run_i,
  input  wire [6:0] line_limit_i,
  output reg  [9:0] age_o,
  output reg        line_start_o,
  output wire       line_end_o,
  output reg        hdrive_o
);

  localparam [6:0] FirstDuty = 7'd4;

  function [9:0] clamp(input [10:0] value, input [9:0] low, input [9:0] high);
    clamp = value < {1'b0, low} ? low : value > {1'b0, high} ? high : value[9:0];
  endfunction

  reg [9:0]  line_q;
  reg [6:0]  duty_q;      // low time in 1/128 line: 0 is off, and bit 6 alone is the full 50 %
  reg [15:0] low_time_q;  // line_q * duty_q, added up in the line's first duty_q clocks

  wire [10:0] wanted   = {1'b0, length_i - position_i} + {1'b0, target_i};
  wire [9:0]  next_age = age_o + 10'd1;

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
        line_q <= clamp(wanted, free_run_i - {3'd0, line_limit_i},
                        free_run_i + {3'd0, line_limit_i});
        low_time_q <= 16'd0;
      end else if (age_o <= {3'd0, duty_q}) begin
        low_time_q <= low_time_q + {6'd0, line_q};
      end
    end
  end

  wire stopped     = hoff_i || xray_i;
  wire pulse_start = next_age == line_q - {1'b0, low_time_q[15:7]};

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      duty_q   <= 7'd0;
      hdrive_o <= 1'b1;
    end else begin
      if (stopped) duty_q <= 7'd0;
      else if (line_start_o && !duty_q[6]) duty_q <= duty_q == 7'd0 ? FirstDuty : duty_q + 7'd1;

      if (xray_i || line_end_o) hdrive_o <= 1'b1;
      else if (pulse_start && duty_q != 7'd0 && !hoff_i) hdrive_o <= 1'b0;
    end
  end

endmodule

`default_nettype wire
