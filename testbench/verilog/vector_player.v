`timescale 1ns / 1ps
`default_nettype none

// Plays the file named by +vectors=FILE, and compares every output on every clock. X and Z differ
// from everything. The last line printed starts with PASS or FAIL. docs/reference/vectors.md has the format.
//
//   clk_o      _/~~~~~~~\_______/~
//   inputs_o   ===X===============    10 ns after the edge
//   outputs_i                 ^       compared 1 ns before the next
module vector_player #(
  parameter [8*32-1:0] Chip       = "lm1262",
  parameter integer    InputBits  = 1,
  parameter integer    OutputBits = 1
) (
  output reg                   clk_o,
  output reg  [InputBits-1:0]  inputs_o,
  input  wire [OutputBits-1:0] outputs_i
);

  localparam integer Version = 1;

  reg [8*1024-1:0]     path;
  reg [8*32-1:0]       word, name;
  reg [8*32-1:0]       name_of[0:OutputBits-1];  // the port that each output bit belongs to
  reg [InputBits-1:0]  inputs;
  reg [OutputBits-1:0] expected;
  reg [63:0]           count, cycle;
  integer              file, line, number, input_bits, output_bits, index;

  // Verilog-2005 cannot set the exit status, so this is the one place that goes beyond it.
  task fail;
    begin
`ifdef __ICARUS__
      $finish_and_return(1);
`elsif LM12XX_NO_FATAL
      $finish;
`else
      $fatal(1, "FAIL");
`endif
      // Some simulators run on to the end of the time step.
      forever #1000;
    end
  endtask

  task require(input holds, input [8*80-1:0] complaint);
    if (holds !== 1'b1) begin
      $display("FAIL %0s:%0d: %0s", path, line, complaint);
      fail;
    end
  endtask

  task next_line;
    begin
      line   = line + 1;
      number = $fscanf(file, "%s", word);
      require(number == 1, "the file is empty or cut short");
    end
  endtask

  task read_header;
    begin
      next_line;
      // A byte-order mark sticks to the first word.
      require(word[8*14-1:0] == "lm12xx-vectors", "not a file of lm12xx vectors in ASCII or UTF-8");
      require($fscanf(file, "%d", index) == 1, "the version is missing");
      require(index == Version, "this bench reads another version of the format");
      next_line;
      require($fscanf(file, "%s", name) == 1, "the chip is missing");
      require(word == "chip" && name == Chip, "the vectors are for another chip");

      input_bits  = 0;
      output_bits = 0;
      next_line;
      while (word == "input" || word == "output") begin
        require($fscanf(file, "%s %d", name, number) == 2, "a port needs a name and a width");
        require(number >= 1 && number <= OutputBits, "no port has that width");
        if (word == "input") input_bits = input_bits + number;
        else repeat (number) begin
          if (output_bits < OutputBits) name_of[output_bits] = name;
          output_bits = output_bits + 1;
        end
        next_line;
      end
      require(input_bits == InputBits && output_bits == OutputBits, "the ports differ from the bench's");
    end
  endtask

  task report_difference;
    begin
      index = 0;
      while (outputs_i[index] === expected[index]) index = index + 1;
      name = name_of[index];
      $write("FAIL %0s:%0d: %0s differs at cycle %0d: model ", path, line, name, cycle);
      for (index = OutputBits - 1; index >= 0; index = index - 1)
        if (name_of[index] == name) $write("%b", expected[index]);
      $write(", rtl ");
      for (index = OutputBits - 1; index >= 0; index = index - 1)
        if (name_of[index] == name) $write("%b", outputs_i[index]);
      $display("");
      fail;
    end
  endtask

  task play_run;
    begin
      require($fscanf(file, "%d %h", count, inputs) == 2, "a run needs a count and the inputs");
      require(count != 0 && ^{count, inputs} !== 1'bx, "a run needs a count and the inputs");
      count = count + cycle;
      while (cycle != count) begin
        clk_o = 1'b1;
        #10 inputs_o = inputs;
        #31.667 clk_o = 1'b0;
        #40.666 if (outputs_i !== expected) report_difference;
        #1 cycle = cycle + 1;
      end
    end
  endtask

  initial begin
    clk_o = 1'b0;
    cycle = 0;
    line  = 0;
    if (!$value$plusargs("vectors=%s", path)) begin
      $display("FAIL: name the file with +vectors=FILE");
      fail;
    end
    file = $fopen(path, "r");
    require(file != 0, "cannot open the file");
    read_header;
    require(word == "expect", "the first outputs are missing");

    // Every test starts with rst_ni, which is bit 0, low.
    #10 inputs_o = {InputBits{1'b0}};
    #10 while (word != "end") begin
      if (word == "run") begin
        play_run;
      end else begin
        require(word == "expect", "the line starts with none of run, expect and end");
        require($fscanf(file, "%h", expected) == 1, "the outputs are missing");
        require(^expected !== 1'bx, "the outputs are not a number");
      end
      next_line;
    end

    require($fscanf(file, "%d", count) == 1, "the file is cut short");
    require(count == cycle, "the runs do not add up to this count of cycles");
    require(cycle != 0, "the file has no cycles");
    require($fscanf(file, "%s", word) != 1, "the file goes on after its end");
    $display("PASS %0s: %0d cycles", path, cycle);
    $finish;
  end

endmodule

`default_nettype wire
