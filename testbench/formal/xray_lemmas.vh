// The two X-ray latches agree, and a read of STATUS shows the latch at the start of its byte.

(* hierconn *) wire \u_core.u_processor.xray , \u_xray.latched_q , \u_xray.fetched_q ;

wire xray_lemmas_bad = \u_core.u_processor.xray != \u_xray.latched_q
  || sending && !sends({5'd0, \u_xray.fetched_q , 2'd0}, \u_bus.status & 8'h04);

`ifdef FORMAL
always @* xray_lemmas: assert (!xray_lemmas_bad);
`endif
