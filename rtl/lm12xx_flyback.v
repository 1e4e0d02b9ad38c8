`default_nettype none

// Watches the horizontal flyback. Loop 2 tracks its delay after the drive's rising edge, one clock
// a line, and FBP reports that it is missing.
module lm12xx_flyback (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       hflyback_i,
  input  wire       hdrive_i,
  input  wire [9:0] age_i,
  input  wire       line_start_i,  // of the drive's line, like line_end_i
  input  wire       line_end_i,
  output reg  [5:0] delay_o,
  output wire       fbp_o
);

  localparam [5:0] SyncLatency = 6'd2;
  localparam [5:0] MaxDelay    = 6'd47;  // more could push the target out of the line
  localparam [3:0] MinWidth    = 4'd10;

  wire flyback, change;

  lm12xx_edge u_edge (
    .clk_i(clk_i), .rst_ni(rst_ni), .pin_i(hflyback_i), .level_o(flyback), .change_o(change)
  );

  reg armed_q;  // the drive has risen and no flyback has answered yet

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      armed_q <= 1'b0;
      delay_o <= SyncLatency;
    end else begin
      if (armed_q && flyback && change) begin
        armed_q <= 1'b0;
        if (age_i > {4'd0, delay_o}) begin
          if (delay_o != MaxDelay) delay_o <= delay_o + 6'd1;
        end else if (age_i[5:0] < delay_o - 6'd1) begin
          delay_o <= delay_o - 6'd1;
        end
      end
      if (line_end_i) armed_q <= !hdrive_i;
    end
  end

  reg [3:0] width_q;
  reg [1:0] missed_q;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      width_q  <= 4'd0;
      missed_q <= 2'd3;
    end else begin
      if (!flyback) width_q <= 4'd0;
      else if (width_q != MinWidth) width_q <= width_q + 4'd1;

      if (flyback && width_q == MinWidth - 4'd1) missed_q <= 2'd0;
      else if (line_start_i && !fbp_o) missed_q <= missed_q + 2'd1;
    end
  end

  assign fbp_o = &missed_q;

endmodule

`default_nettype wire
