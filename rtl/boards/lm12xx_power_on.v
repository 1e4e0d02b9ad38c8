`default_nettype none

// Reset for an FPGA whose flops are 0 after configuration. It is low from then, and at once
// whenever ready_i is, until ready_i has been high for 128 clocks.
module lm12xx_power_on (
  input  wire clk_i,
  input  wire ready_i,
  output reg  rst_no = 1'b0
);

  reg [6:0] count_q = 7'd0;

  // Only bit 0 changes on the first edge, so a release close to that edge costs one clock at most.
  always @(posedge clk_i or negedge ready_i) begin
    if (!ready_i) begin
      count_q <= 7'd0;
      rst_no  <= 1'b0;
    end else begin
      count_q <= count_q + 7'd1;
      if (&count_q) rst_no <= 1'b1;
    end
  end

endmodule

`default_nettype wire
