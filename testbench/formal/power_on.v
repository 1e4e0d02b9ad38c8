`default_nettype none

// The one assumption of every proof: reset is low in the first cycle. After that it is free.
module power_on (
  input  wire clk_i,
  input  wire free_ni,
  output wire rst_no,  // for the core
  output wire live_o   // for the monitors: the core is out of reset
);

  reg       started_q = 1'b0;
  reg [1:0] before_q  = 2'b00;

  always @(posedge clk_i) begin
    started_q <= 1'b1;
    before_q  <= {before_q[0], rst_no};
  end

  assign rst_no = started_q && free_ni;
  assign live_o = rst_no && &before_q;

endmodule

`default_nettype wire
