`default_nettype none

// Works out, once a line, the oscillator position at which the drive should rise. One multiplier
// takes three turns, of 16 clocks each. Positive shifts are earlier. They are in 1/8192 line, and
// in the fine core 16 times finer.
//
//   position  0                  16                      32                   48
//   product   | PIN_BAL * |x|    | (that +- PAR) * |x|   | (that + HPOS) * span | target_o
module lm12xx_drive_phase #(
  parameter integer Fine = 0
) (
  input  wire              clk_i,
  input  wire              rst_ni,
  input  wire [7:0]        hpos_i,
  input  wire [7:0]        par_i,
  input  wire [7:0]        pin_bal_i,
  input  wire              hpcoff_i,
  input  wire [5+6*Fine:0] ramp_i,
  input  wire [9:0]        position_i,
  input  wire [9:0]        period_i,
  input  wire [8:0]        half_line_i,
  input  wire [5:0]        sync_skew_i,
  input  wire [5+7*Fine:0] delay_i,
  output reg  [9+7*Fine:0] target_o
);

  // -127 to 127 in two's complement; 7F and 80 are both 0.
  function [7:0] centred(input [7:0] code);
    centred = {!code[7], code[6:0]} + {7'd0, !code[7]};
  endfunction

  localparam integer Width = 13 + 4 * Fine;
  localparam integer Steps = 10 + 2 * Fine;
  localparam integer Half  = 5 + 6 * Fine;  // bits of the ramp in half a field

  // Steps from the middle of the field: |x| = 2 distance + 1.
  wire            lower_half = ramp_i[Half];
  wire [Half-1:0] distance   = lower_half ? ramp_i[Half-1:0] : ~ramp_i[Half-1:0];

  // Sampled at position 0, so that a bus write cannot split the sum.
  reg [7:0]      hpos_q;
  reg [7:0]      tilt_q;
  reg [Half-1:0] distance_q;
  reg [9:0]      span_q;

  wire       turn_start = position_i[9:6] == 4'd0 && position_i[3:0] == 4'd0;
  wire [1:0] turn       = position_i[5:4];

  wire [7:0] bow = hpcoff_i ? 8'd0 : centred(pin_bal_i);

  wire [Width-1:0] product;
  reg  [Width-1:0] value;
  reg  [Steps-1:0] factor;

  // The fourth turn only reads the product; what it starts is never used.
  always @* begin
    if (turn[1]) begin
      value  = product + {{2{!hpos_q[7]}}, hpos_q[6:0], {(Width - 9){1'b0}}};
      factor = {span_q, {(Steps - 10){1'b0}}};
    end else if (turn[0]) begin
      value  = product + {{4{tilt_q[7]}}, tilt_q, {(Width - 12){1'b0}}};
      factor = {distance_q, 1'b1, {(Steps - Half - 1){1'b0}}};
    end else begin
      value  = {{5{bow[7]}}, bow, {(Width - 13){1'b0}}};
      factor = {distance, 1'b1, {(Steps - Half - 1){1'b0}}};
    end
  end

  lm12xx_multiplier #(.Width(Width), .Steps(Steps)) u_multiplier (
    .clk_i    (clk_i),
    .rst_ni   (rst_ni),
    .start_i  (turn_start),
    .value_i  (value),
    .factor_i (factor),
    .product_o(product)
  );

  wire [9+7*Fine:0] lead;

  // The last product is in 1/128 clock in the fine core, and else in eighths.
  generate
    if (Fine != 0) begin : g_fine
      assign lead = product;
    end else begin : g_whole
      assign lead = product[12:3] + {9'd0, product[2]};
    end
  endgenerate

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      hpos_q     <= 8'd0;
      tilt_q     <= 8'd0;
      distance_q <= {Half{1'b0}};
      span_q     <= 10'd763;
      target_o   <= {(10 + 7 * Fine){1'b0}};
    end else if (turn_start) begin
      if (turn == 2'd0) begin
        hpos_q     <= hpos_i;
        distance_q <= distance;
        // Inverting a code negates its centred value.
        tilt_q <= hpcoff_i ? 8'd0 : centred(lower_half ? par_i : ~par_i);
      end else if (turn == 2'd1) begin
        if (span_q != period_i + 10'd1) span_q <= period_i;
      end else if (turn == 2'd3) begin
        target_o <= {1'b0, half_line_i + {3'd0, sync_skew_i}, {(7 * Fine){1'b0}}}
                  - {4'd0, delay_i} - lead;
      end
    end
  end

endmodule

`default_nettype wire
