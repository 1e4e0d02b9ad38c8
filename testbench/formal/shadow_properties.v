`default_nettype none

// The LM1262's two shadowed outputs, against a retrace that is worked out from the pins.
module shadow_properties (
  input wire          clk_i,
  input wire          live_i,
  input wire [655:0]  registers_i,
  input wire          vblank_i,
  input wire          sandcastle_i,
  input wire          clamp_i,
  input wire [6:0]    contrast_i,
  input wire [7:0]    dac4_i
);

  wire [3:0]  vbl     = registers_i[8*'h0B+:4];
  wire [14:0] written = {registers_i[8*'h03+:7], registers_i[8*'h07+:8]};
  wire [14:0] shown   = {contrast_i, dac4_i};

  // In each history, bit k is the value k cycles ago.
  reg [2:1] vblank_q, sandcastle_q, clamp_q;
  reg [8:1] middle_q;
  reg       detected_q;

  wire       above  = sandcastle_q[2] && !vbl[3];
  wire [8:0] middle = {middle_q, above && !clamp_q[2]};

  always @(posedge clk_i or negedge live_i) begin
    if (!live_i) begin
      {vblank_q, sandcastle_q, clamp_q, middle_q, detected_q} <= 15'd0;
    end else begin
      vblank_q     <= {vblank_q[1], vblank_i};
      sandcastle_q <= {sandcastle_q[1], sandcastle_i};
      clamp_q      <= {clamp_q[1], clamp_i};
      middle_q     <= middle[7:0];
      detected_q   <= &middle || detected_q && above;
    end
  end

  wire retrace = vbl[2] ? detected_q : vblank_q[2];
  wire holding = vbl[1] && !retrace;

  reg [14:0] shown_q;
  reg        behind_q;

  always @(posedge clk_i or negedge live_i) begin
    if (!live_i) {shown_q, behind_q} <= 16'd0;
    else {shown_q, behind_q} <= {shown, holding && shown != written};
  end

  wire shadows_hold_outside_retrace_bad   = shown != (holding ? shown_q : written);
  wire shadows_hold_outside_retrace_cover = behind_q && vbl[1] && retrace;

`ifdef FORMAL
  always @* shadows_hold_outside_retrace: assert (!shadows_hold_outside_retrace_bad);
`endif

endmodule

`default_nettype wire
