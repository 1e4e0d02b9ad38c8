`timescale 1ns / 1ps
`default_nettype none

// A core on an open-drain bus, with its clock and with its other inputs at rest. Define CORE as its
// module, and SHADOWS, DEFLECTION and FINE_EDGES if it has them. The test reads outputs in u_core.
module board;

  reg clk = 1'b0, rst_n = 1'b0;
  reg controller_scl = 1'b1, controller_sda = 1'b1;
  wire sda_oe;

  wire scl = controller_scl;
  wire sda = controller_sda && !sda_oe;

  // A clock from Python would be ten times slower.
  always #41.667 clk = !clk;

  `CORE u_core (
    .clk_i       (clk),
    .rst_ni      (rst_n),
    .scl_i       (scl),
    .sda_i       (sda),
    .hflyback_i  (1'b0),
    .clamp_i     (1'b0),
    .supply_ok_i (1'b1),
`ifdef SHADOWS
    // Retrace opens the shadow registers, whichever of the two pins it is taken from.
    .vblank_i    (1'b1),
    .sandcastle_i(1'b1),
`endif
`ifdef DEFLECTION
    .hsync_i     (1'b0),
    .vsync_i     (1'b0),
    .vflyback_i  (1'b0),
    .xray_i      (1'b0),
    .freq1_i     (2'd2),
    .freq2_i     (2'd2),
`endif
`ifdef FINE_EDGES
    .hsync_fine_i   (6'd0),
    .hflyback_fine_i(6'd0),
`endif
    .sda_oe_o    (sda_oe)
  );

endmodule

`default_nettype wire
