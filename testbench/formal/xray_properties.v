`default_nettype none

// The LM1229's X-ray protection, against a latch that is worked out from the pins.
module xray_properties (
  input  wire          clk_i,
  input  wire          live_i,
  input  wire [655:0]  registers_i,
  input  wire          xray_i,
  input  wire          supply_ok_i,
  input  wire          hdrive_i,
  input  wire          fetch_i,    // a byte of a read starts
  input  wire          reading_i,  // the core owes the XRAY bit of STATUS
  input  wire          sda_oe_i,
  output wire          stopped_o,  // HOFF or XRAY
  output wire          latched_o
);

  wire xrayoff = registers_i[8*'h42+6];
  wire hoff    = registers_i[8*'h42+5];

  // Bit k is the pin k cycles ago.
  reg [2:1] xray_q, supply_low_q;
  reg       hoff_q, latched_q, off_q, fetched_q;
  reg       ran_q, tripped_q;  // the drive has been on, and the latch set after that

  wire cleared = hoff_q && !hoff || supply_low_q[2];

  always @(posedge clk_i or negedge live_i) begin
    if (!live_i) begin
      {xray_q, supply_low_q, latched_q, off_q, fetched_q, ran_q, tripped_q} <= 9'd0;
      hoff_q <= 1'b1;
    end else begin
      xray_q       <= {xray_q[1], xray_i};
      supply_low_q <= {supply_low_q[1], !supply_ok_i};
      hoff_q       <= hoff;
      latched_q    <= xray_q[2] ? latched_q || !xrayoff : latched_q && !cleared;
      off_q        <= latched_q;
      if (fetch_i) fetched_q <= latched_q;
      if (!hdrive_i) ran_q <= 1'b1;
      if (ran_q && latched_q) tripped_q <= 1'b1;
    end
  end

  assign stopped_o = hoff || latched_q;
  assign latched_o = latched_q;

  wire xray_holds_drive_off_bad   = off_q && !hdrive_i || reading_i && sda_oe_i == fetched_q;
  wire xray_holds_drive_off_cover = tripped_q && !latched_q && !hdrive_i;

`ifdef FORMAL
  always @* xray_holds_drive_off: assert (!xray_holds_drive_off_bad);
`endif

endmodule

`default_nettype wire
