`timescale 1ns / 1ps

// Every core on one bus under random traffic, each with its checker bound in, and one more with a
// checker beside it. +swap and +glitch plant a bug in that one; +no_reset leaves reset out.
module bench;
  // The bench drives its pins with blocking assignments, away from the rising edge.
  // verilator lint_off BLKSEQ
  // The bound checkers see the outputs that are left open here.
  // verilator lint_off PINMISSING

  logic clk_i = 1'b0, rst_ni = 1'b1, scl_i = 1'b1, sda = 1'b1;
  logic hflyback_i = 1'b0, clamp_i = 1'b0, supply_ok_i = 1'b1, vblank_i = 1'b0, sandcastle_i = 1'b0;
  logic hsync_i = 1'b0, vsync_i = 1'b0, vflyback_i = 1'b0, xray_i = 1'b0;
  logic [1:0] freq1_i = 2'd1, freq2_i = 2'd2;
  logic [5:0] hsync_fine_i = '0, hflyback_fine_i = '0;
  logic [3:0] pulls;
  wire sda_i = sda && pulls == '0;
  int cycle = 0;

  always #5 clk_i = !clk_i;
  always @(posedge clk_i) cycle <= cycle + 1;

  lm1262_core u_lm1262 (.clk_i, .rst_ni, .scl_i, .sda_i, .hflyback_i, .clamp_i, .supply_ok_i,
                        .vblank_i, .sandcastle_i, .sda_oe_o(pulls[0]));
  lm1269_core u_lm1269 (.clk_i, .rst_ni, .scl_i, .sda_i, .hflyback_i, .clamp_i, .supply_ok_i,
                        .sda_oe_o(pulls[1]));
  lm1229_core u_lm1229 (.clk_i, .rst_ni, .scl_i, .sda_i, .hflyback_i, .clamp_i, .supply_ok_i,
                        .hsync_i, .vsync_i, .vflyback_i, .xray_i, .freq1_i, .freq2_i,
                        .sda_oe_o(pulls[2]));
  lm1229_fine_core u_fine (.clk_i, .rst_ni, .scl_i, .sda_i, .hflyback_i, .clamp_i, .supply_ok_i,
                           .hsync_i, .vsync_i, .vflyback_i, .xray_i, .freq1_i, .freq2_i,
                           .hsync_fine_i, .hflyback_fine_i, .sda_oe_o(pulls[3]));

  bind lm1262_core lm1262_checker u_checker (.*);
  bind lm1269_core lm1269_checker u_checker (.*);
  bind lm1229_core lm1229_checker u_checker (.*);
  bind lm1229_fine_core lm1229_fine_checker u_checker (.*);

  logic sda_oe_o, blank_o, clamp_o, dac_mix_o, dac_half_o, power_save_o;
  logic [1:0] osd_contrast_o;
  logic [2:0] dc_offset_o;
  logic [6:0] red_gain_o, blue_gain_o, green_gain_o, contrast_o;
  logic [7:0] dac1_o, dac2_o, dac3_o, dac4_o;
  bit swap = $test$plusargs("swap") != 0;
  bit glitch = $test$plusargs("glitch") != 0;

  lm1269_core u_planted (.*);
  lm1269_checker u_planted_checker (
    .blue_gain_o (swap ? green_gain_o : blue_gain_o),
    .green_gain_o(swap ? blue_gain_o : green_gain_o),
    .power_save_o(power_save_o ^ (glitch && cycle == 1234)),
    .*
  );

  function automatic bit one_in(int cycles);
    return $urandom % cycles == 0;
  endfunction

  always @(negedge clk_i) begin
    hsync_i = cycle % 267 < 20;
    hflyback_i = cycle % 267 > 230;
    {hsync_fine_i, hflyback_fine_i} = 12'($urandom);
    vsync_i = cycle % 120_000 > 119_000;
    vflyback_i ^= one_in(9000);
    clamp_i ^= one_in(30);
    sandcastle_i ^= one_in(200);
    vblank_i ^= one_in(2000);
    supply_ok_i = !one_in(60_000);
    xray_i = one_in(40_000);
  end

  task automatic hold(int cycles);
    repeat (cycles) @(negedge clk_i);
  endtask

  task automatic clock_out(logic value);
    scl_i = 1'b0;
    hold(4);
    sda = value;
    hold(12);
    scl_i = 1'b1;
    hold(14);
  endtask

  // A byte, and its acknowledge slot with SDA released.
  task automatic send(logic [7:0] value);
    for (int i = 7; i >= 0; i--) clock_out(value[i]);
    clock_out(1'b1);
  endtask

  // START if `to` is 0, else STOP.
  task automatic condition(logic to);
    clock_out(!to);
    sda = to;
    hold(16);
  endtask

  // Writes random bytes from `pointer` on, then reads the next register.
  task automatic transfer(logic [6:0] address, logic [7:0] pointer, int count);
    condition(1'b0);
    send({address, 1'b0});
    send(pointer);
    repeat (count) send(8'($urandom));
    condition(1'b0);
    send({address, 1'b1});
    send(8'hFF);
    condition(1'b1);
  endtask

  initial begin
    if ($test$plusargs("no_reset") == 0) rst_ni = 1'b0;
    hold(2);
    rst_ni = 1'b1;
    for (int round = 0; round < 20; round++) begin
      transfer(7'h6E, 8'h00, 12);
      transfer(7'h5D, 8'h00, 12);
      transfer(7'h5D, 8'h40, 18);
      // A reset pulse that no clock edge sees.
      if (round % 8 == 7 && $test$plusargs("no_reset") == 0) begin
        #1 rst_ni = 1'b0;
        #1 rst_ni = 1'b1;
      end
    end
    $finish;
  end
endmodule
