//! Fields and signals from timing made up here, with no core behind it.

use lm12xx_analog::{AnalogInputs, NoField, Picture, Recorder, Signals, View};
use lm12xx_model::{Chip, Inputs, Pin};

use crate::part::{Part, assert_near};

const LINE: u64 = 400;
const FIELD: u64 = 200 * LINE;

/// An LM1229 in perfect lock, with `hsync` as its horizontal sync and the rest positive.
fn record(cycles: u64, hsync: impl Fn(u64) -> bool) -> Recorder {
    let mut recorder = Recorder::new(Chip::Lm1229);
    for cycle in (0..cycles).step_by(20) {
        let inputs = Inputs::IDLE
            .with(Pin::HSync, hsync(cycle).into())
            .with(Pin::HFlyback, (cycle % LINE < 60).into())
            .with(Pin::VSync, (cycle % FIELD < 3 * LINE).into());
        let part = Part::at_reset(Chip::Lm1229).set("vretrace_o", (cycle % FIELD == 0).into());
        recorder.observe(cycle, inputs, &part.outputs, false);
    }
    recorder
}

fn positive(cycle: u64) -> bool {
    cycle % LINE < 40
}

fn picture(hsync: impl Fn(u64) -> bool) -> Picture {
    let mut view = View::default();
    (view.size, view.osd) = ("160x120".parse().unwrap(), false);
    record(3 * FIELD, hsync).finish().unwrap().draw(&view)
}

#[test]
fn the_last_whole_field_is_kept() {
    let field = record(7 * FIELD / 2, positive).finish().unwrap();
    assert_eq!((field.cycles(), field.lines()), (2 * FIELD..3 * FIELD, 200));
    assert_eq!(
        record(3 * FIELD / 2, positive).finish().unwrap_err(),
        NoField::Lacks(vec!["wait 3 fields"])
    );
}

#[test]
fn polarity_and_stray_sync_pulses_leave_the_picture_alone() {
    let plain = picture(positive);
    assert!(plain == picture(|cycle| !positive(cycle)));
    assert!(plain == picture(|cycle| positive(cycle) && cycle % FIELD / LINE != 100));
    let equalised =
        |cycle| positive(cycle) || cycle % FIELD < 9 * LINE && positive(cycle + LINE / 2);
    assert!(plain == picture(equalised));
    assert!(plain == picture(|cycle| positive(cycle) || cycle % LINE == LINE / 2));
    assert!(plain != picture(|cycle| positive(cycle + 20)));
}

#[test]
fn lost_sync_leaves_no_video() {
    let lost = picture(|cycle| cycle < FIELD / 2 && positive(cycle));
    assert!(!record(3 * FIELD, |_| false).finish().unwrap().has_video());
    assert!(lost.pixels.as_flattened().iter().all(|&level| level < 16));
}

#[test]
fn the_ramp_signal_spans_the_field_before() {
    let part = Part::at_reset(Chip::Lm1229)
        .set("vsize_o", 0xFF)
        .set("c_corr_o", 0x3F);
    let mut signals = Signals::new(Chip::Lm1229, AnalogInputs::default());
    let index = signals
        .names()
        .iter()
        .position(|&name| name == "vdrive")
        .unwrap();
    let mut at =
        |cycle, retrace| signals.values(cycle, &part.set("vretrace_o", retrace).outputs)[index];
    for (cycle, retrace, volts) in [
        (0, 1, 2.5),
        (1, 0, 2.5),
        (1000, 1, 1.4),
        (1500, 0, 2.5),
        (2000, 0, 3.6),
        (9000, 0, 3.6),
    ] {
        assert_near(at(cycle, retrace), volts);
    }
}

#[test]
fn every_signal_has_a_value() {
    for chip in Chip::ALL {
        let mut signals = Signals::new(chip, AnalogInputs::default());
        assert_eq!(
            signals.names().len(),
            signals.values(0, &Part::at_reset(chip).outputs).len()
        );
    }
}
