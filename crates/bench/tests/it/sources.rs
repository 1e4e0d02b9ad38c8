//! The pins that the controller and the sources drive.

use lm12xx_bench::{Observer, Progress, Sample, Time};
use lm12xx_model::Pin;

use crate::common::on_model;

/// The cycles in which a pin changes, counted from the first step.
fn edges(text: &str, pin: Pin) -> Vec<u64> {
    struct Edges(Pin, Option<u8>, Vec<u64>);
    impl Observer for Edges {
        fn sample(&mut self, sample: &Sample) -> Progress {
            let level = sample.inputs.get(self.0);
            if self.1.replace(level).is_some_and(|before| before != level) {
                self.2.push(sample.cycle - 12);
            }
            Ok(())
        }
    }
    let mut edges = Edges(pin, None, Vec::new());
    assert_eq!(on_model(text, &mut edges).failure, None);
    edges.2
}

/// Each change of the bus, in ns from the first step.
fn bus(text: &str) -> Vec<(u64, u8, u8)> {
    struct Bus(Vec<(u64, u8, u8)>);
    impl Observer for Bus {
        fn bus(&mut self, time: Time, scl: bool, sda: bool) {
            self.0
                .push((time.as_ps() / 1000 - 1000, scl.into(), sda.into()));
        }
    }
    let mut bus = Bus(Vec::new());
    on_model(&format!("chip lm1269\n{text}"), &mut bus);
    bus.0
}

#[test]
fn the_controller_keeps_the_timing_asked_for() {
    let one_bit = |data| {
        bus(&format!(
            "i2c 400kHz low 1.3us high 700ns condition 600ns free 2us {data}\nstart\nbits 1"
        ))
    };
    let (start, end) = ([(1000, 1, 0)], [(2900, 1, 1), (3600, 0, 1)]);
    for (data, middle) in [
        ("hold 0ns", &[(1600, 0, 1)][..]),
        ("hold 30ns", &[(1600, 0, 0), (1630, 0, 1)]),
        ("setup 100ns", &[(1600, 0, 0), (2800, 0, 1)]),
        ("lead 300ns", &[(1300, 1, 1), (1600, 0, 1)]),
    ] {
        assert_eq!(one_bit(data), [&start, middle, &end].concat(), "{data}");
    }
}

#[test]
fn a_glitch_between_two_clock_edges_is_on_the_bus_but_never_reaches_the_core() {
    assert_eq!(bus("wait 10ns\nglitch scl 50ns"), [(10, 0, 1), (60, 1, 1)]);
    assert_eq!(
        edges("chip lm1269\nwait 10ns\nglitch scl 50ns", Pin::Scl),
        [0; 0]
    );
    assert_eq!(
        edges("chip lm1269\nwait 60ns\nglitch scl 50ns", Pin::Scl),
        [1, 2]
    );
}

#[test]
fn the_line_source_skips_pulses_and_keeps_its_phase_when_retuned() {
    let text = "chip lm1229\nhsync 120kHz width 1us delay 5 cycles\nwait 50 cycles\nhsync skip 1
        hsync 60kHz width 2us\nwait 300 cycles\nhsync off";
    assert_eq!(edges(text, Pin::HSync), [5, 17, 305, 329]);
}

#[test]
fn equalising_pulses_fill_the_vertical_interval() {
    let text = |which| {
        format!(
            "chip lm1229\nhsync 120kHz width 1us delay 1 cycle equalising {which}\nvsync 60Hz\nwait 170 cycles"
        )
    };
    assert_eq!(edges(&text("1"), Pin::HSync), [1, 13, 51, 57, 101, 113]);
    assert_eq!(
        edges(&text("always"), Pin::HSync),
        [1, 13, 51, 57, 101, 113, 151, 157]
    );
}

#[test]
fn the_sandcastle_carries_clamp_pulses_on_the_field_pulse() {
    let text = "chip lm1262\nsandcastle on\nhsync 120kHz width 1us\nvsync 60Hz width 5us delay 80 cycles\nwait 160 cycles";
    assert_eq!(edges(text, Pin::Sandcastle), [12, 18, 80, 140]);
    assert_eq!(edges(text, Pin::Clamp), [12, 18, 112, 118]);
    assert_eq!(edges(text, Pin::VBlank), [0; 0]);
}

#[test]
fn the_stages_answer_the_core() {
    let text = "chip lm1229\nflyback 2us\nvflyback 5us\nvsync 120Hz\nwrite HEHT 0x88\nwait 80 lines
        expect phase hflyback_i from hdrive_o 2us within 0ns\nexpect width hflyback_i 3us within 0ns
        expect phase vflyback_i from vretrace_o 5us within 0ns";
    assert_eq!(on_model(text, ()).failure, None);
}

#[test]
fn noise_follows_the_seed_and_leaves_the_pin_as_it_was() {
    let noisy = |seed| {
        edges(
            &format!(
                "chip lm1269\nseed {seed}\nnoise clamp_i 1us every 2us\nwait 300us\nnoise clamp_i off"
            ),
            Pin::Clamp,
        )
    };
    assert_eq!(noisy(1), noisy(1));
    assert_ne!(noisy(1), noisy(2));
    assert!(
        (0..8)
            .map(noisy)
            .all(|edges| edges.len() % 2 == 0 && (180..220).contains(&edges.len()))
    );
}
