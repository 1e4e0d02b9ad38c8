// How the core's bus logic and the bus monitor keep step. Lemmas are proved together with a
// property and never assumed: they only make it inductive. Yosys joins each (* hierconn *) wire
// to the signal of that name, and one that the core does not have stays free. The wires core_*
// come from the including file, since the bus logic is not at the same depth in every core.

(* hierconn *) wire [5:1] \u_bus.u_monitor.scl_pin_q , \u_bus.u_monitor.sda_pin_q ;
(* hierconn *) wire [6:0] \u_bus.u_monitor.scl , \u_bus.u_monitor.sda ;
(* hierconn *) wire       \u_bus.u_monitor.first_q , \u_bus.u_monitor.addressed_q ;
(* hierconn *) wire       \u_bus.u_monitor.reading_q , \u_bus.u_monitor.has_pointer_q ;
(* hierconn *) wire       \u_bus.u_monitor.own_ack_q , \u_bus.u_monitor.risen_q ;
(* hierconn *) wire [3:0] \u_bus.u_monitor.done_q ;
(* hierconn *) wire [7:0] \u_bus.data , \u_bus.pointer , \u_bus.value , \u_bus.status ;
(* hierconn *) wire       \u_bus.send , \u_bus.acknowledge , \u_bus.restored_q ;
(* hierconn *) wire [655:0]  \u_bus.resets ;

wire [6:0] past_scl    = \u_bus.u_monitor.scl ;
wire [6:0] past_sda    = \u_bus.u_monitor.sda ;
wire       first       = \u_bus.u_monitor.first_q ;
wire       addressed   = \u_bus.u_monitor.addressed_q ;
wire       reading     = \u_bus.u_monitor.reading_q ;
wire       has_pointer = \u_bus.u_monitor.has_pointer_q ;
wire       own_ack     = \u_bus.u_monitor.own_ack_q ;
wire       risen       = \u_bus.u_monitor.risen_q ;
wire [3:0] done        = \u_bus.u_monitor.done_q ;
wire [7:0] bits        = \u_bus.data ;
wire       sending     = \u_bus.send ;

wire filters_agree =
     core_scl == {\u_bus.u_monitor.scl_pin_q [4:3], past_scl[0]}
  && core_sda == {\u_bus.u_monitor.sda_pin_q [4:3], past_sda[0]};

// The core's age counter says where in the monitor's history the last SDA edge is.
wire [5:1] age_agrees;

genvar age;
generate
  for (age = 1; age <= 5; age = age + 1) begin : g_age
    wire edge_then = &past_scl[age+1:1] && past_sda[age:1] == {age{!past_sda[age+1]}};

    assign age_agrees[age] = (core_age == age) == edge_then;
  end
endgenerate

wire in_ack = done == 4'd8;

wire monitor_consistent =
  done <= 4'd8 && (!first || !addressed && !reading && !in_ack)
  && (!has_pointer || addressed && !reading) && (!addressed || risen) && (risen || done == 4'd0)
  && (!addressed || !in_ack || reading || own_ack)
  && (!\u_bus.restored_q || registers == \u_bus.resets );

wire phase_agrees =
  first                             ? core_phase == 3'd1 :
  !addressed                        ? core_phase == 3'd0 :
  in_ack && own_ack && !has_pointer ? core_phase == 3'd1 && bits[past_scl[1]] == reading :
  reading                           ? core_phase == 3'd4 :
  !has_pointer                      ? core_phase == 3'd2 :
                                      core_phase == 3'd3 || in_ack && core_phase == 3'd2;

wire [7:0] received_mask = ~(8'hFF << core_rises);
wire       bits_agree    = !first && !addressed
  || core_rises == done + {3'd0, risen && past_scl[1]} && !((core_shift ^ bits) & received_mask);

// The part of a byte that is still to be sent, given the bits of it that are `known`.
function sends(input [7:0] value, input [7:0] known);
  sends = !((core_shift ^ value << core_rises) & known << core_rises)
       && (!known[~done[2:0]] || sda_oe != value[~done[2:0]]);
endfunction

wire sda_agrees = sending ? sends(\u_bus.value , ~\u_bus.status ) : sda_oe == \u_bus.acknowledge ;

wire registers_agree =
  core_pointer == \u_bus.pointer && hidden_agree && !((ports ^ registers) & has_port);

wire bus_lemmas_bad = !(filters_agree && &age_agrees && monitor_consistent && phase_agrees
                        && bits_agree && sda_agrees && registers_agree);

`ifdef FORMAL
always @* bus_lemmas: assert (!bus_lemmas_bad);
`endif
