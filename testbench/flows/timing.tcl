# Times netlist.v under OpenSTA, for asic.py. Each line that starts with == names a section.

read_liberty cells.lib
read_verilog netlist.v
link_design $::env(TOP)
set_cmd_units -time ns -capacitance pF
read_sdc rtl/asic/lm12xx.sdc

# Like the clock, reset gets its buffers in layout. Until then one flop would drive all the others.
foreach pin [all_registers -async_pins] {
  set net [$pin net]
  if {$net ne "NULL" && ![info exists seen($net)]} {
    set seen($net) 1
    set_load -max -subtract_pin_load 0.1 $net
  }
}

proc section {name args} {
  puts "== $name"
  report_checks -digits 3 {*}$args
}

puts "A flop with a tied input, like the reset synchroniser's first, is listed here but passes."
puts "== unconstrained"
check_setup -verbose

# check_setup takes a false path for a constraint.
puts "== untimed"
foreach end [concat [all_outputs] [all_registers -data_pins]] {
  set is_timed [llength [find_timing_paths -path_delay max -to $end]]
  if {!$is_timed && [llength [get_fanin -flat -to $end]] > 1} {
    puts [get_full_name $end]
  }
}

puts "== period"
puts [get_property [get_clocks clk] period]

set clocks [all_registers -clock_pins]
section "flop to flop" -from $clocks -to [all_registers -data_pins]
section "reset" -from $clocks -to [all_registers -async_pins]
section "inputs" -from $asynchronous -to [all_registers]
section "outputs" -from $clocks -to [all_outputs]
section "flyback to blank" -from [get_ports hflyback_i] -to [get_ports blank_o]
section "clamp" -from [get_ports clamp_i] -to [get_ports clamp_o]
section "hold" -path_delay min
section "worst set-up" -path_delay max
puts "== end"
