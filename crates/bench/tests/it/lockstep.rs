use lm12xx_bench::{Bench, Fault, Lockstep, Observer};
use lm12xx_model::{Chip, Core, Inputs, Outputs};

use crate::common::{Faulty, flipped, on_model, scenario};

const BUSY: &str = "chip lm1262\ni2c 400kHz\nhsync 48kHz\nwrite CONTRAST 1\nwait 5us\n";

struct Probing(bool);

impl Observer for Probing {
    fn wants_probes(&self) -> bool {
        self.0
    }
}

#[test]
fn one_wrong_bit_in_any_one_cycle_is_found_in_that_cycle() {
    let busy = scenario(BUSY);
    for cycle in 0..on_model(BUSY, ()).cycles {
        for probed in [false, true] {
            let failure = Bench::new(flipped(busy.chip, 1, cycle), Probing(probed))
                .play(&busy)
                .failure
                .unwrap();
            assert!(matches!(failure.fault, Fault::Mismatch(_)));
            assert_eq!(failure.cycle, cycle);
        }
    }
}

#[test]
fn every_bit_of_every_port_is_compared_and_named() {
    for chip in Chip::ALL {
        let idle = scenario(&format!("chip {chip}\nwait 5us"));
        for port in chip.outputs() {
            for bit in port.lsb..port.lsb + port.width {
                let failure = Bench::new(flipped(chip, bit, 40), ())
                    .play(&idle)
                    .failure
                    .unwrap();
                assert_eq!(
                    failure.to_string(),
                    format!("{} differs at cycle 40 (3.333 us)", port.name)
                );
            }
        }
    }
}

#[test]
fn a_side_that_is_one_cycle_late_is_found() {
    let mut before = None;
    let late = Faulty::new(Chip::Lm1262, move |_, now| {
        before.replace(now).unwrap_or(now)
    });
    let set = scenario("chip lm1262\nwait 1us\nset clamp_i 1\n");
    let failure = Bench::new(Lockstep::new(Chip::Lm1262, late), ())
        .play(&set)
        .failure
        .unwrap();
    assert_eq!(
        failure.to_string(),
        "clamp_o differs at cycle 24 (2.000 us)"
    );
}

#[test]
fn a_side_that_halts_fails_the_run() {
    struct Finished;
    impl Core for Finished {
        fn run(&mut self, _: Inputs, _: u64) -> u64 {
            1
        }
        fn outputs(&self) -> Outputs {
            Outputs::default()
        }
        fn halted(&self) -> Option<&str> {
            Some("$finish")
        }
    }
    for pair in [
        Lockstep::new(Chip::Lm1262, Finished),
        Lockstep::rtl_only(Chip::Lm1262, Finished),
    ] {
        let failure = Bench::new(pair, ()).play(&scenario(BUSY)).failure.unwrap();
        assert_eq!(failure.fault, Fault::Halted("$finish".into()));
    }
}

#[test]
fn cycles_are_a_true_count() {
    // 1 µs of power-on, the wait, 2 µs of run-out, and the cycle that shows the last pins.
    assert_eq!(
        on_model("chip lm1269\nrepeat 1000\nwait 1us\nend", ()).cycles,
        12 + 12_000 + 24 + 1
    );
    assert_eq!(
        on_model("chip lm1269\nrepeat 999\nwait 1 cycle\nend", ()).cycles,
        12 + 999 + 24 + 1
    );
}
