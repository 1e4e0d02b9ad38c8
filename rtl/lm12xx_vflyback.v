`default_nettype none

// Watches the vertical flyback: it starts the blanking pulse, and its absence trips VPROT.
module lm12xx_vflyback (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       vflyback_i,
  input  wire       line_start_i,
  input  wire [6:0] vblank_lines_i,
  input  wire       vpd_i,
  output reg        vblank_o,
  output wire       vprot_o
);

  wire flyback, change;

  lm12xx_edge u_edge (
    .clk_i(clk_i), .rst_ni(rst_ni), .pin_i(vflyback_i), .level_o(flyback), .change_o(change)
  );

  reg [6:0]  left_q;
  reg [19:0] timer_q;

  wire blanking = left_q != 7'd0;
  wire expired  = timer_q[19];  // 43.7 ms

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      left_q   <= 7'd0;
      timer_q  <= 20'd0;
      vblank_o <= 1'b0;
    end else begin
      vblank_o <= blanking;
      if (flyback && change) begin
        left_q  <= vblank_lines_i;
        timer_q <= 20'd0;
      end else begin
        if (line_start_i && blanking) left_q <= left_q - 7'd1;
        if (!expired) timer_q <= timer_q + 20'd1;
      end
    end
  end

  assign vprot_o = expired && !vpd_i;

endmodule

`default_nettype wire
