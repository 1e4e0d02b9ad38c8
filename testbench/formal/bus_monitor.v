`default_nettype none

// Follows the bus from its two pins, as docs/design/timing.md words it. It sees nothing of the core.
module bus_monitor #(
  parameter [6:0] Address = 7'h00
) (
  input  wire       clk_i,
  input  wire       live_i,
  input  wire       scl_i,
  input  wire       sda_i,
  input  wire       hold_pointer_i,

  output reg  [7:0] pointer_o,
  output wire       write_o,        // a data byte for the core counts in this cycle
  output wire [7:0] byte_o,
  output wire       fetch_o,        // a byte of a read starts in this cycle
  output wire       acknowledge_o,  // the core owes an acknowledge
  output wire       send_o,         // the core owes a bit of a read
  output wire [2:0] send_bit_o
);

  function majority(input [2:0] samples);
    majority = samples == 3'b011 || samples == 3'b101 || samples[2:1] == 2'b11;
  endfunction

  // In each history, bit k is the value k cycles ago.
  reg  [5:1] scl_pin_q, sda_pin_q;
  reg  [6:1] scl_q, sda_q;
  wire [6:0] scl = {scl_q, majority(scl_pin_q[5:3])};
  wire [6:0] sda = {sda_q, majority(sda_pin_q[5:3])};

  always @(posedge clk_i or negedge live_i) begin
    if (!live_i) begin
      {scl_pin_q, sda_pin_q, scl_q, sda_q} <= 22'd0;
    end else begin
      scl_pin_q <= {scl_pin_q[4:1], scl_i};
      sda_pin_q <= {sda_pin_q[4:1], sda_i};
      scl_q     <= scl[5:0];
      sda_q     <= sda[5:0];
    end
  end

  wire start = &scl && sda == 7'b1000000;
  wire stop  = &scl && sda == 7'b0111111;

  reg       first_q;        // the first byte after a START is still to come
  reg       addressed_q;    // it named the core, and no byte of a read has been refused since
  reg       reading_q;
  reg       has_pointer_q;
  reg       own_ack_q;      // the ninth bit of this byte is the core's
  reg       risen_q;        // SCL has risen since the START
  reg [3:0] done_q;         // bits of this byte that have ended
  reg [7:0] bits_q;

  wire bit_ends  = risen_q && scl[1:0] == 2'b10;
  wire byte_ends = bit_ends && done_q == 4'd7;
  wire ack_ends  = bit_ends && done_q == 4'd8;
  wire refused   = !own_ack_q && bits_q[0];
  wire ours      = first_q && bits_q[7:1] == Address;

  always @(posedge clk_i or negedge live_i) begin
    if (!live_i) begin
      {first_q, addressed_q, reading_q, has_pointer_q, own_ack_q, risen_q} <= 6'd0;
      {done_q, bits_q, pointer_o} <= 20'd0;
    end else if (start || stop) begin
      first_q <= start;
      {addressed_q, reading_q, has_pointer_q, own_ack_q, risen_q, done_q} <= 9'd0;
    end else begin
      if (scl[1:0] == 2'b01) begin
        risen_q <= 1'b1;
        bits_q  <= {bits_q[6:0], sda[0]};
      end
      if (bit_ends) done_q <= ack_ends ? 4'd0 : done_q + 4'd1;
      if (ack_ends && refused) addressed_q <= 1'b0;

      if (byte_ends) begin
        first_q   <= 1'b0;
        own_ack_q <= !reading_q;
        if (ours) begin
          addressed_q <= 1'b1;
          reading_q   <= bits_q[0];
        end else if (addressed_q && !reading_q && !has_pointer_q) begin
          has_pointer_q <= 1'b1;
          pointer_o     <= bits_q;
        end else if (addressed_q && !hold_pointer_i) begin
          pointer_o <= pointer_o + 8'd1;
        end
      end
    end
  end

  assign write_o       = byte_ends && has_pointer_q;
  assign byte_o        = bits_q;
  assign fetch_o       = ack_ends && addressed_q && reading_q && !refused;
  assign acknowledge_o = addressed_q && done_q == 4'd8 && own_ack_q;
  assign send_o        = addressed_q && done_q != 4'd8 && reading_q;
  assign send_bit_o    = ~done_q[2:0];

endmodule

`default_nettype wire
