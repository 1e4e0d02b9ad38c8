//! The LM1229's loops under random sources and disturbances, on model and RTL in lockstep.

use lm12xx_bench::{Bench, Failure, Fault, Lockstep, Observer, Progress, Sample, Step, Time};
use lm12xx_model::{Chip, Flag, Outputs, Pin};
use proptest::prelude::*;

use crate::common::{Faulty, rtl, scenario, seeded};

/// FREQ1, FREQ2 and the free-running line in clocks.
const MODES: [(u8, u8, u64); 7] = [
    (2, 2, 763),
    (0, 0, 427),
    (0, 2, 382),
    (0, 1, 355),
    (1, 0, 317),
    (1, 2, 266),
    (1, 1, 250),
];
const HEHT: u8 = 0x42;
const HOFF: u8 = 0x20;
const RESET: u8 = 0x0C;
/// Four of the longest lines: the time given to start the drive, or to change mode.
const GRACE: u64 = 4 * 763;

/// Holds each line of the drive to 12.5 % of the free-running one. It learns from the steps when the
/// drive may stop; even then, only X-ray may make a line short.
#[derive(Default)]
struct LineLimit {
    freq1: u8,
    /// Each mode's line, and the cycle until which it may be in force.
    modes: Vec<(u64, u64)>,
    running_since: Option<u64>,
    starting: bool,
    last_rise: Option<u64>,
    may_be_cut: bool,
    was_low: bool,
    lines: u64,
}

impl LineLimit {
    fn judge(&self, now: u64, is_whole: bool) -> Progress {
        let began = self.last_rise.max(self.running_since).unwrap_or(0);
        let whole = self.last_rise.filter(|_| is_whole && !self.may_be_cut);
        let longest = |line| {
            if self.last_rise > self.running_since {
                line * 9 / 8
            } else {
                GRACE
            }
        };
        let fits = |&(line, until): &(u64, u64)| {
            until >= self.last_rise.unwrap_or(0)
                && whole.is_none_or(|rise| (now - rise) * 8 >= line * 7)
                && (self.running_since.is_none() || now - began <= longest(line))
        };
        if self.modes.iter().any(fits) {
            return Ok(());
        }
        let message = format!("a line of {} clocks", now - began);
        Err(Failure::new(
            now,
            Fault::Violation {
                check: "line limit",
                message,
            },
        ))
    }
}

impl Observer for LineLimit {
    fn step(&mut self, time: Time, _: usize, step: &Step) {
        if std::mem::take(&mut self.starting) {
            self.running_since.get_or_insert(time.cycle());
        }
        match *step {
            Step::Set {
                pin: Pin::Freq1,
                value,
                ..
            } => self.freq1 = value,
            Step::Set {
                pin: Pin::Freq2,
                value,
                ..
            } => {
                if let Some((_, until)) = self.modes.last_mut() {
                    *until = time.cycle() + GRACE;
                }
                let mode = MODES
                    .iter()
                    .find(|mode| (mode.0, mode.1) == (self.freq1, value));
                self.modes.push((mode.unwrap().2, u64::MAX));
            }
            Step::Write {
                pointer: HEHT,
                ref data,
            } if data[0] & HOFF == 0 => self.starting = true,
            Step::Write {
                pointer: HEHT | RESET,
                ..
            } => self.running_since = None,
            Step::Glitch { pin: Pin::XRay, .. } => {
                (self.running_since, self.may_be_cut) = (None, true)
            }
            _ => {}
        }
    }

    fn sample(&mut self, sample: &Sample) -> Progress {
        let is_low = !sample.outputs.flag(Flag::HDrive);
        if std::mem::replace(&mut self.was_low, is_low) && !is_low {
            self.judge(sample.cycle, true)?;
            self.lines += u64::from(self.running_since.is_some());
            self.may_be_cut &= self.running_since.is_none();
            self.last_rise = Some(sample.cycle);
        }
        Ok(())
    }

    fn finish(&mut self, cycles: u64) -> Progress {
        self.judge(cycles, false)
    }
}

fn pins(mode: usize) -> String {
    format!(
        "set freq1_i {}\nset freq2_i {}",
        MODES[mode].0, MODES[mode].1
    )
}

/// A source that is `offset` hundredths of a per cent off the mode, and `phase` of a line late.
fn sync(mode: usize, offset: i32, phase: f64, negative: bool) -> String {
    let hz = 12e6 / MODES[mode].2 as f64 * (1.0 + f64::from(offset) / 1e4);
    let sense = if negative { "negative" } else { "positive" };
    format!("hsync {hz:.3}Hz {sense} delay {:.0}ns", phase * 1e9 / hz)
}

fn disturbance(mode: usize) -> impl Strategy<Value = String> {
    let register = prop::sample::select(vec![
        "HPOS", "HEHT", "PAR", "PIN_BAL", "SYNCPOL", "VBLANK", "GLOBAL",
    ]);
    let noisy = prop::sample::select(vec![
        "hsync_i",
        "hsync_i",
        "hflyback_i",
        "vsync_i",
        "vflyback_i",
    ]);
    let equalising = prop::sample::select(vec!["", "equalising", "equalising always"]);
    let step = prop_oneof![
        6 => (register, any::<u8>()).prop_map(|(register, value)| format!("write {register} {value}")),
        1 => Just("write RESET 1\nwrite HEHT 0x88".into()),
        1 => Just("glitch xray_i 300ns\nwrite HEHT 0xA8\nwrite HEHT 0x08".into()),
        1 => Just("read STATUS".into()),
        3 => (noisy, 50..3000, 4..200).prop_map(|(pin, width, every)| format!("noise {pin} {width}ns every {every}us")),
        3 => (-2000..2000, 0.0..1.0, any::<bool>(), equalising).prop_map(move |(offset, phase, negative, equalising)| {
            format!("{} {equalising}", sync(mode, offset, phase, negative))
        }),
        2 => (1..40).prop_map(|count| format!("hsync skip {count}")),
        1 => (100..8000, 200..6000).prop_map(|(delay, width)| format!("flyback {delay}ns width {width}ns")),
        1 => Just("flyback off".into()),
        1 => (50..600).prop_map(|hz| format!("vsync {hz}Hz\nvflyback 5us")),
        1 => (0..MODES.len()).prop_map(pins),
    ];
    (step, 0..2_000_000).prop_map(|(step, pause)| format!("{step}\nwait {pause}ns\n"))
}

prop_compose! {
    /// A source in range, disturbances, and then that source again, which must lock and settle.
    fn story()(mode in 0..MODES.len())(
        mode in Just(mode),
        offset in prop_oneof![Just(-600), Just(600), -600..=600, -600..=600],
        phase in 0.0..1.0,
        negative in any::<bool>(),
        flyback in 500..=3000,
        hpos in any::<u8>(),
        eqprm in any::<bool>(),
        disturbances in prop::collection::vec(disturbance(mode), 0..16),
    ) -> String {
        let (pins, sync) = (pins(mode), sync(mode, offset, phase, negative));
        let (syncpol, edge) = if negative { (0x3A, "!hsync_i") } else { (0x3B, "hsync_i") };
        let heht = u8::from(eqprm) << 7;
        let source = format!("write SYNCPOL {syncpol}\nwrite HPOS {hpos}\nflyback {flyback}ns\n{sync}");
        format!(
            "chip lm1229\ni2c 400kHz\n{pins}\nwait 4 lines\nwrite HEHT {heht}\n{source}\n{}\
             for pin in hsync_i hflyback_i vsync_i vflyback_i\nnoise $pin off\nend\nhsync skip 0\n\
             {pins}\nwrite HEHT {}\n{source}\n\
             wait 200 lines\nexpect hlock_o 1 for 200 lines\n\
             expect phase hflyback_i from {edge} {:.3}% within 4 cycles over 32 lines\n\
             expect jitter hflyback_i from {edge} within 3 cycles over 64 lines\n",
            disturbances.concat(),
            heht | 0x10,
            (128.0 - f64::from(hpos)) / 5.12,
        )
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    #[ignore = "a campaign of the sign-off"]
    fn lockstep_and_the_line_limit_hold_and_the_loops_recover(text in story()) {
        let mut limit = LineLimit::default();
        let pair = Lockstep::new(Chip::Lm1229, rtl(Chip::Lm1229, 0));
        let outcome = Bench::new(pair, &mut limit).play(&scenario(&text));
        prop_assert_eq!(outcome.failure, None, "\n{}", text);
        prop_assert!(limit.lines > 480);
    }
}

#[test]
fn the_line_limit_sees_a_short_line_a_long_one_and_a_drive_that_stops() {
    type Distortion = fn(bool) -> bool;
    let text = format!("chip lm1229\n{}\nwrite HEHT 0x88\nwait 100 lines", pins(0));
    let (same, inverted, high): (Distortion, Distortion, Distortion) =
        (|level| level, |level| !level, |_| true);
    for (cycles, distort, breaks) in [
        (60_000..60_001, same, false),
        (60_000..60_001, inverted, true),
        (60_000..61_000, high, true),
        (60_000..u64::MAX, high, true),
    ] {
        let fault = move |cycle, mut outputs: Outputs| {
            if cycles.contains(&cycle) {
                outputs.set(
                    Flag::HDrive.port(),
                    distort(outputs.flag(Flag::HDrive)).into(),
                );
            }
            outputs
        };
        let pair = Lockstep::rtl_only(Chip::Lm1229, Faulty::new(Chip::Lm1229, fault));
        let failure = Bench::new(pair, LineLimit::default())
            .play(&scenario(&text))
            .failure;
        assert_eq!(
            failure.is_some_and(|failure| failure.to_string().contains("line limit")),
            breaks
        );
    }
}
