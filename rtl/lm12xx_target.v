`default_nettype none

// Works out, once a line, the oscillator position at which the drive should rise. One multiplier
// takes three turns, of 16 clocks each. Shifts are in 1/8192 line, and positive is earlier.
//
//   position  0                  16                      32                   48
//   product   | PIN_BAL * |x|    | (that +- PAR) * |x|   | (that + HPOS) * span | target_o
module lm12xx_target (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire [7:0] hpos_i,
  input  wire [7:0] par_i,
  input  wire [7:0] pin_bal_i,
  input  wire       hpcoff_i,
  input  wire [5:0] ramp_i,
  input  wire [9:0] position_i,
  input  wire [9:0] period_i,
  input  wire [8:0] half_line_i,
  input  wire [5:0] sync_skew_i,
  input  wire [5:0] delay_i,
  output reg  [9:0] target_o
);

  // -127 to 127 in two's complement; 7F and 80 are both 0.
  function [7:0] centred(input [7:0] code);
    centred = {!code[7], code[6:0]} + {7'd0, !code[7]};
  endfunction

  // Steps from the middle of the field: |x| = 2 distance + 1.
  wire [4:0] distance = ramp_i[5] ? ramp_i[4:0] : ~ramp_i[4:0];

  // Sampled at position 0, so that a bus write cannot split the sum.
  reg [7:0] hpos_q;
  reg [7:0] tilt_q;
  reg [4:0] distance_q;
  reg [9:0] span_q;

  wire       turn_start = position_i[9:6] == 4'd0 && position_i[3:0] == 4'd0;
  wire [1:0] turn       = position_i[5:4];

  wire [7:0] bow = hpcoff_i ? 8'd0 : centred(pin_bal_i);

  wire [12:0] product;
  reg  [12:0] value;
  reg  [9:0]  factor;

  // The fourth turn only reads the product; what it starts is never used.
  always @* begin
    if (turn[1]) begin
      value  = product + {{2{!hpos_q[7]}}, hpos_q[6:0], 4'd0};
      factor = span_q;
    end else if (turn[0]) begin
      value  = product + {{4{tilt_q[7]}}, tilt_q, 1'b0};
      factor = {distance_q, 5'b10000};
    end else begin
      value  = {{5{bow[7]}}, bow};
      factor = {distance, 5'b10000};
    end
  end

  lm12xx_multiplier u_multiplier (
    .clk_i    (clk_i),
    .rst_ni   (rst_ni),
    .start_i  (turn_start),
    .value_i  (value),
    .factor_i (factor),
    .product_o(product)
  );

  // The last product is in eighths of a clock.
  wire [9:0] lead = product[12:3] + {9'd0, product[2]};

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      hpos_q     <= 8'd0;
      tilt_q     <= 8'd0;
      distance_q <= 5'd0;
      span_q     <= 10'd763;
      target_o   <= 10'd0;
    end else if (turn_start) begin
      if (turn == 2'd0) begin
        hpos_q     <= hpos_i;
        distance_q <= distance;
        // Inverting a code negates its centred value.
        tilt_q <= hpcoff_i ? 8'd0 : centred(ramp_i[5] ? par_i : ~par_i);
      end else if (turn == 2'd1) begin
        if (span_q != period_i + 10'd1) span_q <= period_i;
      end else if (turn == 2'd3) begin
        target_o <= {1'b0, half_line_i + {3'd0, sync_skew_i}} - {4'd0, delay_i} - lead;
      end
    end
  end

endmodule

`default_nettype wire
