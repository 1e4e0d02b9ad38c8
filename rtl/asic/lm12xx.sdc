# Timing constraints for any of the cores, as a block inside a chip. Times are in ns.

# 12 MHz and 5 %, since the LM1229 must work with a resonator that is as fast as that.
set period 79.36
# From an asynchronous pin to its first flop. This keeps SCL and SDA in step with each other.
set synchroniser_delay 10
# Through the core, which leaves 30 of the datasheet's 50 ns to the comparator and the video stage.
set direct_delay 20
# What the logic outside may take of a cycle, at a synchronous port.
set outside_delay 30

create_clock -name clk -period $period [get_ports clk_i]
set_clock_uncertainty -setup 1 [get_clocks clk]

set asynchronous {}
foreach port [all_inputs] {
  set name [get_full_name $port]
  if {[string match *_fine_i* $name]} {
    # The fine core's edge times come from a front end on the same clock.
    set_input_delay -clock clk -max $outside_delay $port
    set_input_delay -clock clk -min 1 $port
  } elseif {$name ne "clk_i"} {
    lappend asynchronous $port
  }
}

# Every other input, reset included, may change at any time. A limit on its delay replaces set-up
# against the clock, and hold has no meaning.
set_input_delay -clock clk 0 $asynchronous
set_max_delay -ignore_clock_latency $synchroniser_delay -from $asynchronous -to [all_registers]
set_false_path -hold -from $asynchronous

set_output_delay -clock clk $outside_delay [all_outputs]

# The two paths with no flop. A limit has to include the output's delay.
set_max_delay [expr {$direct_delay + $outside_delay}] -from [get_ports hflyback_i] -to [get_ports blank_o]
set_max_delay [expr {$direct_delay + $outside_delay}] -from [get_ports clamp_i] -to [get_ports clamp_o]
