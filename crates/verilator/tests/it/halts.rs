//! Whatever ends a simulation halts one instance, and nothing more.

use lm12xx_model::{Core, Inputs, Pin};

use crate::fixture::{assert_has, build_with, port};

/// `+how=N` chooses what happens once `clamp_i` is high.
pub const HALTS: &str = r#"timeunit 1ns; integer how = 0;
initial if ($value$plusargs("how=%d", how) && how == 1) $fatal(1, "bad parameter");
always @(posedge clk_i) if (clamp_i && how == 2) $finish;
always @(posedge clk_i) if (clamp_i && how == 3) $stop;
always @(posedge clk_i) if (clamp_i && how == 4) $fatal(1, "gave up at %0d ns", $time);
always @(posedge clk_i) if (clamp_i && how == 5) $error("100%% wrong");
always @(posedge clk_i) if (how == 6) assert (!clamp_i);
wire ring = clamp_i && how == 7 && !ring;
assign blank_o = ring;
always @(posedge clk_i) if (clamp_i && how == 8) while (how == 8) $finish;
always @(posedge clk_i) if (clamp_i && how == 9) begin
  $display("displayed"); $fdisplay(1, "on channel 1"); $fdisplay(32'h8000_0001, "on stdout");
end
// True of any state that a reset has reached.
reg inner_n; reg [7:0] state;
always @(posedge clk_i or negedge rst_ni) if (!rst_ni) inner_n <= 0; else inner_n <= 1;
always @(posedge clk_i or negedge inner_n) if (!inner_n) state <= 7; else if (state != 7) $fatal;
assign dac1_o = state;"#;

const CLAMP: Inputs = Inputs::IDLE.with(Pin::Clamp, 1);

#[test]
fn each_way_of_ending_halts_with_its_cause() {
    for (how, cycles, cause) in [
        (2, 2, &["top.v:4: $finish"][..]),
        (3, 2, &["top.v:5: $stop"]),
        (4, 2, &["top.v:6: ", "gave up at 1000 ns"]),
        (5, 2, &["top.v:7: ", "100% wrong"]),
        (6, 2, &["top.v:8: Assertion failed"]),
        (7, 1, &["top.v:", "did not converge"]),
        (8, 2, &["top.v:11: $finish"]),
    ] {
        let library = build_with(HALTS, &[&format!("+how={how}")]);
        let (mut rtl, mut other) = (library.instantiate(1), library.instantiate(1));
        assert_eq!((rtl.run(Inputs::IDLE, 10), rtl.halted()), (10, None));
        assert_eq!(rtl.run(CLAMP, 10), cycles, "{cause:?}");
        assert_eq!(rtl.run(Inputs::IDLE, 10), 1);
        assert_has(rtl.halted().unwrap(), cause);
        assert_eq!((other.run(Inputs::IDLE, 10), other.halted()), (10, None));
    }
}

#[test]
fn an_initial_block_can_halt() {
    let mut rtl = build_with(HALTS, &["how=1"]).instantiate(1);
    assert_has(rtl.halted().unwrap(), &["top.v:3: ", "bad parameter"]);
    assert_eq!(rtl.run(Inputs::IDLE, 10), 1);
}

#[test]
fn the_state_from_before_reset_trips_no_check() {
    let library = build_with(HALTS, &[]);
    for seed in 0..100 {
        let mut rtl = library.instantiate(seed);
        assert_eq!((rtl.run(CLAMP, 10), rtl.halted()), (10, None));
        assert_eq!(port(&rtl, "dac1_o"), 7);
    }
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn a_design_with_objects_runs_and_halts_through_plain_eval() {
    let body = "class Box; int value; endclass
        Box box;
        always @(posedge clk_i) begin box = new; box.value = 5; dac1_o <= box.value; end
        always @(posedge clk_i) if (clamp_i) $finish;";
    let mut rtl = build_with(body, &[]).instantiate(1);
    rtl.run(Inputs::IDLE, 1);
    assert_eq!((rtl.run(CLAMP, 10), port(&rtl, "dac1_o")), (2, 5));
    assert_eq!(rtl.halted(), Some("top.v:5: $finish"));
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn a_design_with_an_event_is_also_excused_its_state_before_reset() {
    let body = "event tick; always @(posedge clk_i) if (clamp_i) -> tick;
        always @(tick) dac1_o = dac1_o + 1;
        reg [1:0] state; always @(posedge clk_i or negedge rst_ni) state <= rst_ni ? 1 : 0;
        always @* unique case (state) 0: blank_o = 0; 1: blank_o = 1; endcase";
    let library = crate::fixture::build_with(body, &[]);
    for seed in 0..40 {
        let mut rtl = library.instantiate(seed);
        rtl.run(Inputs::IDLE, 5);
        assert_eq!(rtl.halted(), None, "seed {seed}");
    }
}
