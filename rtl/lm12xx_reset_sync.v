`default_nettype none

// Asserts reset at once and releases it on the second clock edge after the pin.
module lm12xx_reset_sync (
  input  wire clk_i,
  input  wire rst_ni,
  output reg  rst_no
);

  reg released_q;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      released_q <= 1'b0;
      rst_no     <= 1'b0;
    end else begin
      released_q <= 1'b1;
      rst_no     <= released_q;
    end
  end

endmodule

`default_nettype wire
