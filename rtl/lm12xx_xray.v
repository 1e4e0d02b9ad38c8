`default_nettype none

// The X-ray latch. Short of rst_ni, it clears only while the pin is low, when HOFF falls or the
// supply is low.
module lm12xx_xray (
  input  wire clk_i,
  input  wire rst_ni,
  input  wire xray_i,
  input  wire xrayoff_i,
  input  wire hoff_i,
  input  wire supply_ok_i,
  output reg  xray_o
);

  wire xray;
  reg  hoff_q;

  lm12xx_sync u_sync (.clk_i(clk_i), .rst_ni(rst_ni), .pin_i(xray_i), .seen_o(xray));

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      hoff_q <= 1'b1;
      xray_o <= 1'b0;
    end else begin
      hoff_q <= hoff_i;
      if (xray && !xrayoff_i) xray_o <= 1'b1;
      else if (!xray && ((hoff_q && !hoff_i) || !supply_ok_i)) xray_o <= 1'b0;
    end
  end

endmodule

`default_nettype wire
