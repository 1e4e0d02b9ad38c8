`default_nettype none

// Scores each line: 32 good ones raise HLOCK, and from there eight bad ones drop it, or 29
// while the loop rides through faults of the sync.
module lm12xx_lock_detector (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire       line_start_i,
  input  wire       retune_i,
  input  wire [1:0] edges_i,
  input  wire       near_i,
  input  wire       riding_i,
  output reg        locked_o
);

  reg [4:0] score_q;
  reg       was_near_q;

  // With bad lines so cheap, sync at half the rate would keep the lock if a lone near line counted.
  wire sound = near_i && (was_near_q || !riding_i);
  wire good  = sound && edges_i == 2'd1;
  // Equalising pulses must hold the lock, but sync at twice the rate must not build one.
  wire neutral = sound && edges_i == 2'd2;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      score_q    <= 5'd0;
      was_near_q <= 1'b0;
      locked_o   <= 1'b0;
    end else if (line_start_i) begin
      was_near_q <= near_i && edges_i != 2'd0;

      if (retune_i || (!good && !neutral && score_q[4:2] == 3'd0)) begin
        score_q  <= 5'd0;
        locked_o <= 1'b0;
      end else if (good) begin
        if (&score_q) locked_o <= 1'b1;
        else score_q <= score_q + 5'd1;
      end else if (!neutral) begin
        score_q <= score_q - (riding_i ? 5'd1 : 5'd4);
      end
    end
  end

endmodule

`default_nettype wire
