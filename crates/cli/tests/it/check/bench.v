`timescale 1ns / 1ps

// A user's bench for the LM1262. Its inputs are x until the reset. With +clocked they follow the
// clock's edge; without, they run free of it and now and then fall on it.
module bench;
  reg clk = 0, rst_n, scl, sda, flyback, vblank;
  wire pull;

  always #40 clk = !clk;

  lm1262_core dut (
    .clk_i(clk), .rst_ni(rst_n), .scl_i(scl), .sda_i(sda & !pull), .sda_oe_o(pull),
    .hflyback_i(flyback), .clamp_i(1'b0), .supply_ok_i(1'b1), .vblank_i(vblank), .sandcastle_i(1'b0)
  );

  task drive(input [3:0] levels);
    if ($test$plusargs("clocked")) begin
      repeat (9) @(posedge clk);
      {scl, sda, flyback, vblank} <= levels;
    end else begin
      #710 {scl, sda, flyback, vblank} = levels;
    end
  endtask

  task write(input [7:0] pointer, input [7:0] value);
    reg [27:0] bits;
    begin
      drive(4'b1000);
      bits = {8'hDC, 1'b1, pointer, 1'b1, value, 2'b10};
      repeat (28) begin
        drive({1'b0, sda, 2'b00});
        drive({1'b0, bits[27], 2'b10});
        drive({1'b1, bits[27], 2'b00});
        bits = bits << 1;
      end
      drive(4'b1100);
    end
  endtask

  reg [8*16-1:0] name;
  initial begin
    if ($value$plusargs("dump=%s", name)) $dumpfile(name);
    if ($test$plusargs("late")) #3000;
    $dumpvars;
  end

  initial begin
    #300 {rst_n, scl, sda, flyback, vblank} = 5'b01100;
    #400 rst_n = 1;
    write(8'h0B, 8'h02);
    write(8'h03, 8'h21);
    write(8'h02, 8'h15);
    drive(4'b1101);
    drive(4'b1100);
    #1000 $finish;
  end
endmodule
