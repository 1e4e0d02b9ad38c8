//! Where the checkers stop judging, and where they start again.

use lm12xx_bench::Lockstep;
use lm12xx_model::{Chip, Pin};

use crate::bent::{Bent, failure, scenario};

/// Whether a wrong `dac1_o` is noticed after `steps`.
fn is_judged_after(steps: &str) -> bool {
    let chip = Chip::Lm1269;
    let port = chip.output("dac1_o").unwrap();
    let core = Bent::model(chip).port(port, |pins, code| code ^ pins.get(Pin::Clamp));
    let test = scenario(&format!("chip lm1269 / {steps} / wait 5us / set clamp_i 1"));
    assert_eq!(failure(Lockstep::model_only(chip), &test), None, "{steps}");
    failure(Lockstep::rtl_only(chip, core), &test).is_some()
}

#[test]
fn every_corner_of_fast_mode_is_judged() {
    for timing in [
        "low 1300ns high 1200ns setup 100ns",
        "low 1900ns high 600ns hold 0ns condition 600ns free 1300ns",
        "lead 300ns condition 900ns",
        "/ noise scl 50ns every 1300ns",
        "/ noise sda 50ns every 1300ns",
    ] {
        let steps = format!("i2c 400kHz {timing} / write DAC1 0x55 / read DAC1 2");
        assert!(is_judged_after(&steps), "{timing}");
    }
}

#[test]
fn a_step_past_each_corner_makes_the_registers_unknown() {
    for timing in [
        "low 1299ns high 1201ns",
        "low 1901ns high 599ns condition 600ns",
        "setup 99ns",
        "lead 301ns",
        "condition 599ns",
        "free 1299ns",
        "/ glitch scl 51ns after 20us",
        "/ glitch scl 20ns after 20us / glitch scl 20ns after 20.2us",
    ] {
        let steps = format!("i2c 400kHz {timing} / write DAC2 0x55 / write DAC2 0x56");
        assert!(!is_judged_after(&steps), "{timing}");
    }
}

#[test]
fn a_write_a_read_or_a_reset_makes_a_register_known_again() {
    let lost = "i2c 600kHz / write DAC2 1 / i2c 400kHz / wait 5us";
    assert!(!is_judged_after(&format!("{lost} / write DAC2 1")));
    for again in ["write DAC1 1", "read DAC1", "write RESET 1", "reset"] {
        assert!(is_judged_after(&format!("{lost} / {again}")), "{again}");
    }
}
