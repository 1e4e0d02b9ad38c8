`default_nettype none

// Watches the horizontal flyback. Loop 2 tracks its delay after the drive's rising edge, by at most
// a clock a line, and FBP reports that it is missing.
module lm12xx_flyback #(
  parameter integer Fine = 0
) (
  input  wire              clk_i,
  input  wire              rst_ni,
  input  wire [6*Fine:0]   hflyback_i,
  input  wire [6*Fine:0]   hdrive_i,
  input  wire [9:0]        age_i,
  input  wire              line_start_i,  // of the drive's line, like line_end_i
  input  wire              line_end_i,
  output wire [5+7*Fine:0] delay_o,
  output wire              fbp_o
);

  localparam [5:0] SyncLatency = 6'd2;
  localparam [5:0] MaxDelay    = 6'd47;  // more could push the target out of the line
  localparam [3:0] MinWidth    = 4'd10;

  wire [6*Fine:0] seen;
  wire            change;
  wire            flyback = seen[0];

  lm12xx_edge #(.Fine(Fine)) u_edge (
    .clk_i(clk_i), .rst_ni(rst_ni), .pin_i(hflyback_i), .level_o(seen), .change_o(change)
  );

  reg  armed_q;  // the drive has risen and no flyback has answered yet
  wire answer = armed_q && flyback && change;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) armed_q <= 1'b0;
    else if (line_end_i) armed_q <= !hdrive_i[0];
    else if (answer) armed_q <= 1'b0;
  end

  generate
    if (Fine != 0) begin : g_fine
      // The error is in 1/64 clock and the delay in 1/512, so adding one to the other is a gain of
      // 1/8. The sum takes a clock of its own, for speed.
      reg [14:0] delay_q;
      reg [9:0]  step_q;

      wire [16:0] error = {1'b0, age_i, ~seen[6:1]} - {11'd0, hdrive_i[6:1]}
                        - {5'd0, delay_q[14:3]};
      wire        fits  = error[16:9] == {8{error[16]}};
      wire [14:0] sum   = delay_q + {{5{step_q[9]}}, step_q};

      always @(posedge clk_i or negedge rst_ni) begin
        if (!rst_ni) begin
          delay_q <= {SyncLatency, 6'd63, 3'd0};
          step_q  <= 10'd0;
        end else begin
          if (!answer) step_q <= 10'd0;
          else step_q <= fits ? error[9:0] : {error[16], {9{!error[16]}}};

          // A sum below 0 wraps round to above the limit.
          if (sum[14:9] <= MaxDelay) delay_q <= sum;
        end
      end

      assign delay_o = delay_q[14:2];
    end else begin : g_whole
      reg [5:0] delay_q;

      always @(posedge clk_i or negedge rst_ni) begin
        if (!rst_ni) begin
          delay_q <= SyncLatency;
        end else if (answer) begin
          if (age_i > {4'd0, delay_q}) begin
            if (delay_q != MaxDelay) delay_q <= delay_q + 6'd1;
          end else if (age_i[5:0] < delay_q - 6'd1) begin
            delay_q <= delay_q - 6'd1;
          end
        end
      end

      assign delay_o = delay_q;
    end
  endgenerate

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
