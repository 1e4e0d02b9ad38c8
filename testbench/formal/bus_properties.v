`default_nettype none

// The properties of the bus and the registers, which all three chips share.
module bus_properties #(
  parameter integer Chip = 1262
) (
  input  wire          clk_i,
  input  wire          live_i,
  input  wire          scl_i,
  input  wire          sda_i,
  input  wire          sda_oe_i,
  input  wire [655:0]  ports_i,      // an image of the register outputs
  input  wire [655:0]  has_port_i,   // the bits of ports_i that are outputs
  output wire [655:0]  registers_o,  // what the registers should hold
  output wire          fetch_o,      // a byte of a read starts
  output wire [3:0]    status_o      // the bit of STATUS that the core owes, if any
);

  localparam [6:0]   BusAddress   = Chip == 1229 ? 7'h5D : 7'h6E;
  localparam [7:0]   ResetAddress = Chip == 1229 ? 8'h0C : 8'h0F;
  localparam integer Incr         = Chip == 1229 ? 8 * 'h09 + 7 : 8 * 'h0A;

  wire       write, acknowledge, send;
  wire [7:0] pointer, data;
  wire [2:0] send_bit;

  bus_monitor #(.Address(BusAddress)) u_monitor (
    .clk_i(clk_i), .live_i(live_i), .scl_i(scl_i), .sda_i(sda_i),
    .hold_pointer_i(registers_o[Incr]), .pointer_o(pointer), .write_o(write), .byte_o(data),
    .fetch_o(fetch_o), .acknowledge_o(acknowledge), .send_o(send), .send_bit_o(send_bit)
  );

  wire          soft_reset = write && pointer == ResetAddress && data[0];
  wire [655:0]  resets;
  wire [7:0]    value, reset, stored;

  register_monitor #(.Chip(Chip)) u_registers (
    .clk_i(clk_i), .live_i(live_i), .write_i(write), .soft_reset_i(soft_reset),
    .pointer_i(pointer), .byte_i(data), .values_o(registers_o), .resets_o(resets),
    .value_o(value), .reset_o(reset), .stored_o(stored)
  );

  wire [7:0] status = Chip == 1229 && pointer == 8'h40 ? 8'h0F : 8'h00;

  reg wrote_q;     // a data byte counted in the cycle before
  reg restored_q;  // the last data byte was a soft reset
  reg undone_q;    // and it had something to undo

  always @(posedge clk_i or negedge live_i) begin
    if (!live_i) begin
      {wrote_q, restored_q, undone_q} <= 3'b000;
    end else begin
      wrote_q <= write;
      if (write) {restored_q, undone_q} <= {soft_reset, registers_o != resets};
    end
  end

  assign status_o = send ? status[3:0] & 4'd1 << send_bit : 4'd0;

  wire read_bit      = !sda_oe_i;
  wire reads_nothing = send && !stored[send_bit] && !status[send_bit];
  wire reads_stored  = send && stored[send_bit];
  wire read_changed  = reads_stored && read_bit != reset[send_bit];
  wire ports_changed = |((ports_i ^ resets) & has_port_i);

  wire sda_only_when_addressed_bad   = sda_oe_i && !acknowledge && !send;
  wire sda_only_when_addressed_cover = sda_oe_i && send;

  wire unstored_bits_read_zero_bad   = reads_nothing && read_bit;
  wire unstored_bits_read_zero_cover = reads_nothing && value != reset;

  wire reads_return_registers_bad   = reads_stored && read_bit != value[send_bit];
  wire reads_return_registers_cover = read_changed;

  wire registers_change_only_by_write_bad =
    |((ports_i ^ registers_o) & has_port_i) || (wrote_q || acknowledge) && !sda_oe_i;
  wire registers_change_only_by_write_cover = wrote_q && ports_changed;

  wire soft_reset_restores_defaults_bad   = restored_q && (ports_changed || read_changed);
  wire soft_reset_restores_defaults_cover = restored_q && undone_q && reads_stored;

`ifdef FORMAL
  always @* begin
    sda_only_when_addressed: assert (!sda_only_when_addressed_bad);
    unstored_bits_read_zero: assert (!unstored_bits_read_zero_bad);
    reads_return_registers: assert (!reads_return_registers_bad);
    registers_change_only_by_write: assert (!registers_change_only_by_write_bad);
    soft_reset_restores_defaults: assert (!soft_reset_restores_defaults_bad);
  end
`endif

endmodule

`default_nettype wire
