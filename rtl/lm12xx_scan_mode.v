`default_nettype none

// Decodes the FREQ pins into the constants of a scan mode. A new setting is taken up at the end of
// an oscillator line, once it has stood for 256 clocks, since the pins never change together.
module lm12xx_scan_mode (
  input  wire       clk_i,
  input  wire       rst_ni,
  input  wire [1:0] freq1_i,
  input  wire [1:0] freq2_i,
  input  wire       line_end_i,
  output reg        retune_o,  // the first clock of a new mode

  // All in clocks, and registered, since each feeds a chain of adders.
  output reg  [9:0] free_run_o,    // N
  output reg  [5:0] sync_skew_o,   // the sync is expected this long after N / 2, at 9 N / 16
  output reg  [5:0] pull_range_o,  // N / 12
  output reg  [6:0] line_limit_o   // N / 9
);

  localparam [2:0] Mode15k7 = 3'd0;
  localparam [2:0] Mode28k1 = 3'd1;
  localparam [2:0] Mode31k4 = 3'd2;
  localparam [2:0] Mode33k8 = 3'd3;
  localparam [2:0] Mode37k9 = 3'd4;
  localparam [2:0] Mode45k1 = 3'd5;
  localparam [2:0] Mode48k0 = 3'd6;

  function [28:0] constants(input [2:0] mode);
    case (mode)
      Mode28k1: constants = {10'd427, 6'd27, 6'd35, 7'd47};
      Mode31k4: constants = {10'd382, 6'd23, 6'd31, 7'd42};
      Mode33k8: constants = {10'd355, 6'd22, 6'd29, 7'd39};
      Mode37k9: constants = {10'd317, 6'd20, 6'd26, 7'd35};
      Mode45k1: constants = {10'd266, 6'd16, 6'd22, 7'd29};
      Mode48k0: constants = {10'd250, 6'd15, 6'd20, 7'd27};
      default:  constants = {10'd763, 6'd48, 6'd63, 7'd84};
    endcase
  endfunction

  wire [1:0] freq1, freq2;

  lm12xx_sync #(.Width(4), .ResetValue({2'd2, 2'd2})) u_sync (
    .clk_i(clk_i), .rst_ni(rst_ni), .pin_i({freq1_i, freq2_i}), .seen_o({freq1, freq2})
  );

  reg [2:0] selected, selected_q, mode_q;
  reg [7:0] steady_q;

  // Bit 1 of a pin means floating.
  always @* begin
    if (freq1[1]) selected = Mode15k7;
    else if (freq2[1]) selected = freq1[0] ? Mode45k1 : Mode31k4;
    else if (freq2[0]) selected = freq1[0] ? Mode48k0 : Mode33k8;
    else selected = freq1[0] ? Mode37k9 : Mode28k1;
  end

  wire steady = &steady_q;
  wire retune = line_end_i && steady && selected_q != mode_q;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      selected_q <= Mode15k7;
      steady_q   <= 8'd0;
      retune_o   <= 1'b0;
    end else begin
      selected_q <= selected;
      retune_o   <= retune;

      if (selected != selected_q) steady_q <= 8'd0;
      else if (!steady) steady_q <= steady_q + 8'd1;
    end
  end

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      mode_q <= Mode15k7;
      {free_run_o, sync_skew_o, pull_range_o, line_limit_o} <= constants(Mode15k7);
    end else if (retune) begin
      mode_q <= selected_q;
      {free_run_o, sync_skew_o, pull_range_o, line_limit_o} <= constants(selected_q);
    end
  end

endmodule

`default_nettype wire
