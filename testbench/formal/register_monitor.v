`default_nettype none

// What every register should hold, from the datasheets' tables and the writes seen on the bus.
// An image holds addresses 00 to 51, with address a in bits 8a + 7 to 8a.
module register_monitor #(
  parameter integer Chip = 1262
) (
  input  wire          clk_i,
  input  wire          live_i,
  input  wire          write_i,
  input  wire          soft_reset_i,
  input  wire [7:0]    pointer_i,
  input  wire [7:0]    byte_i,
  output wire [655:0]  values_o,  // two images
  output wire [655:0]  resets_o,
  output wire [7:0]    value_o,   // the register at pointer_i
  output wire [7:0]    reset_o,
  output wire [7:0]    stored_o
);

  // The reset value and the stored bits.
  function [15:0] row(input [7:0] address);
    if (Chip == 1229) begin
      case (address)
        8'h00, 8'h01, 8'h02, 8'h03: row = {8'h60, 8'h7F};
        8'h04, 8'h05, 8'h06:        row = {8'h00, 8'hFF};
        8'h07:                      row = {8'h80, 8'hFF};
        8'h08:                      row = {8'h0C, 8'h0F};
        8'h09:                      row = {8'h00, 8'hBF};
        8'h0A:                      row = {8'h00, 8'h7F};
        8'h0B:                      row = {8'h02, 8'hBB};
        8'h41:                      row = {8'h40, 8'hFF};
        8'h42:                      row = {8'hA8, 8'hFF};
        8'h43, 8'h44, 8'h45, 8'h49: row = {8'h80, 8'hFF};
        8'h46:                      row = {8'h88, 8'hFF};
        8'h47, 8'h4A, 8'h4B, 8'h4C: row = {8'h40, 8'h7F};
        8'h4D, 8'h4E, 8'h4F:        row = {8'h40, 8'h7F};
        8'h48, 8'h51:               row = {8'h00, 8'h7F};
        8'h50:                      row = {8'h3B, 8'h3F};
        default:                    row = 16'h0000;
      endcase
    end else begin
      case (address)
        8'h00, 8'h01, 8'h02, 8'h03: row = {8'h60, 8'h7F};
        8'h04, 8'h05, 8'h06, 8'h07: row = {8'h80, 8'hFF};
        8'h08:                      row = {8'h15, 8'h1F};
        8'h09:                      row = {8'h00, 8'h3F};
        8'h0A:                      row = {8'h00, 8'h03};
        8'h0B:                      row = Chip == 1262 ? {8'h04, 8'h0F} : 16'h0000;
        default:                    row = 16'h0000;
      endcase
    end
  endfunction

  wire [7:0] found[0:'h52];  // the value at pointer_i, if that is below the index

  assign found[0] = 8'h00;

  genvar a;
  generate
    for (a = 0; a <= 'h51; a = a + 1) begin : g_address
      localparam [15:0] Row = row(a);

      assign resets_o[8*a+:8] = Row[15:8];

      if (Row[7:0] == 8'h00) begin : g_empty
        assign values_o[8*a+:8] = 8'h00;
        assign found[a+1]       = found[a];
      end else begin : g_stored
        reg [7:0] value_q;

        always @(posedge clk_i or negedge live_i) begin
          if (!live_i) value_q <= Row[15:8];
          else if (soft_reset_i) value_q <= Row[15:8];
          else if (write_i && pointer_i == a[7:0]) value_q <= byte_i;
        end

        assign values_o[8*a+:8] = value_q & Row[7:0];
        assign found[a+1]       = pointer_i == a[7:0] ? values_o[8*a+:8] : found[a];
      end
    end
  endgenerate

  assign {reset_o, stored_o} = row(pointer_i);
  assign value_o             = found['h52];

endmodule

`default_nettype wire
