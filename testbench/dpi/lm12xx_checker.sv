// Clocks the golden model beside a core, and compares every output just before each rising edge.
// Use it through a chip's own checker, such as lm1262_checker, which has the core's ports.
//
// Checking starts after the first edge with rst_ni low. The first difference ends the simulation
// with $fatal, as does an X or Z on any port, or an end with nothing checked out of reset.
module lm12xx_checker #(
  parameter string Chip    = "",
  // The names of the ports, with a space between each two.
  parameter string Names   = "",
  parameter int    Inputs  = 1,
  parameter int    Outputs = 1
) (
  input logic       clk_i,
  input logic       rst_ni,
  // The inputs, then the outputs, in the order of Names.
  input logic [7:0] ports_i[Inputs+Outputs]
);
  import lm12xx_dpi_pkg::*;

  // The model is called in order within one edge, so the bookkeeping around it must block too.
  // verilator lint_off BLKSEQ
  // Reset is watched both at the clock and between its edges, on purpose.
  // verilator lint_off SYNCASYNCNET

  chandle          model;
  int              numbers[Inputs+Outputs];
  int              reset_port;
  bit              started = 1'b0;
  bit              failed = 1'b0;
  int unsigned     resets = 0;
  int unsigned     resets_taken = 0;
  longint unsigned cycle = 0;
  longint unsigned checked = 0;

  function automatic void fail(string message);
    failed = 1'b1;
    $fatal(1, "FAIL %s: %s", Chip, message);
  endfunction

  function automatic void require(int status);
    if (status < 0) fail(lm12xx_strerror(status));
  endfunction

  function automatic void connect();
    int from = 0;
    int count = 0;
    model = lm12xx_new(Chip);
    for (int to = 0; to <= Names.len(); to++) begin
      if (to == Names.len() || Names.getc(to) == " ") begin
        numbers[count] = lm12xx_find_port(model, Names.substr(from, to - 1));
        require(numbers[count]);
        count++;
        from = to + 1;
      end
    end
    if (count != Inputs + Outputs || count != lm12xx_port_count(model))
      fail("the checker's ports are not the model's");
    reset_port = lm12xx_find_port(model, "rst_ni");
  endfunction

  function automatic void step();
    // A reset pulse between two edges resets the core all the same.
    if (resets != resets_taken) begin
      require(lm12xx_set(model, reset_port, 0));
      require(lm12xx_run(model, 1));
      resets_taken = resets;
    end
    for (int i = 0; i < Inputs; i++) begin
      if ($isunknown(ports_i[i]))
        fail($sformatf("%s is X or Z at cycle %0d", lm12xx_port_name(model, numbers[i]), cycle));
      require(lm12xx_set(model, numbers[i], int'(ports_i[i])));
    end
    require(lm12xx_run(model, 1));
  endfunction

  function automatic void compare();
    for (int i = Inputs; i < Inputs + Outputs; i++) begin
      logic [7:0] expected = 8'(lm12xx_get(model, numbers[i]));
      if (ports_i[i] !== expected)
        fail($sformatf("%s differs at cycle %0d: model 0x%h, rtl 0x%h",
                       lm12xx_port_name(model, numbers[i]), cycle, expected, ports_i[i]));
    end
  endfunction

  always @(negedge rst_ni) resets++;

  always @(posedge clk_i) begin
    if (started && !failed) begin
      step();
      compare();
      if (rst_ni) checked++;
    end else if (!started && rst_ni === 1'b0) begin
      connect();
      started = 1'b1;
    end
    cycle++;
  end

  final begin
    if (!failed && checked == 0) fail("nothing was checked: rst_ni must be low at an edge, then high");
    if (!failed) $display("PASS %s: %0d cycles checked out of reset", Chip, checked);
    if (started) lm12xx_free(model);
  end

  // verilator lint_on SYNCASYNCNET
  // verilator lint_on BLKSEQ
endmodule
