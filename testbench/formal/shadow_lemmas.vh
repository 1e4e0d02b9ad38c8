// Until it finds retrace, the sandcastle detector counts the ones that end the monitor's history.

(* hierconn *) wire [3:0] \u_core.u_sandcastle.count_q ;
(* hierconn *) wire       \u_core.sandcastle_retrace ;
(* hierconn *) wire [8:1] \u_shadows.middle_q ;
(* hierconn *) wire       \u_shadows.detected_q ;

wire [8:0] middle     = {1'b0, \u_shadows.middle_q };
wire [8:0] first_zero = ~middle & (middle + 9'd1);

wire shadow_lemmas_bad = \u_core.sandcastle_retrace != \u_shadows.detected_q
  || !\u_shadows.detected_q && first_zero != 9'd1 << \u_core.u_sandcastle.count_q ;

`ifdef FORMAL
always @* shadow_lemmas: assert (!shadow_lemmas_bad);
`endif
