// The state of the bus logic in the LM1262 and LM1269, for bus_lemmas.vh.

(* hierconn *) wire [1:0] \u_core.u_i2c.u_events.u_scl.older_q ;
(* hierconn *) wire [1:0] \u_core.u_i2c.u_events.u_sda.older_q ;
(* hierconn *) wire       \u_core.u_i2c.u_events.scl , \u_core.u_i2c.sda ;
(* hierconn *) wire [2:0] \u_core.u_i2c.u_events.age_q , \u_core.u_i2c.phase_q ;
(* hierconn *) wire [3:0] \u_core.u_i2c.bit_q ;
(* hierconn *) wire [7:0] \u_core.u_i2c.shift_q , \u_core.pointer ;

wire [2:0] core_scl     = {\u_core.u_i2c.u_events.u_scl.older_q , \u_core.u_i2c.u_events.scl };
wire [2:0] core_sda     = {\u_core.u_i2c.u_events.u_sda.older_q , \u_core.u_i2c.sda };
wire [2:0] core_age     = \u_core.u_i2c.u_events.age_q ;
wire [2:0] core_phase   = \u_core.u_i2c.phase_q ;
wire [3:0] core_rises   = \u_core.u_i2c.bit_q ;
wire [7:0] core_shift   = \u_core.u_i2c.shift_q ;
wire [7:0] core_pointer = \u_core.pointer ;
