//! The LM1229's two loops, timed against true edges, and held to the bounds in docs/reference/lm1229.md.

use lm12xx_model::{Core, Flag, Part, Pin, Port};

use crate::{
    deflection::{MODES, driving, status},
    rig::Rig,
};

/// In clocks.
const NANOSECOND: f64 = 0.012;
const LINE_480I: f64 = 762.667;
const LINE_480P: f64 = 381.339;
/// Lines in which both loops settle.
const SETTLED: usize = 400;

/// A source of sync, an output stage and a front end. Times are in clocks.
#[derive(Clone, Copy)]
struct Monitor {
    period: f64,
    /// From the drive's rise to the flyback.
    delay: f64,
    phases: u8,
}

struct Trace {
    flybacks: Vec<f64>,
    /// How often HLOCK fell.
    unlocks: usize,
}

impl Monitor {
    fn at(period: f64) -> Self {
        Self {
            period,
            delay: 20.3,
            phases: 64,
        }
    }

    /// `late` says by how much each line's sync is displaced, or that it is missing.
    fn play(self, rig: &mut Rig, lines: usize, late: impl Fn(usize) -> Option<f64>) -> Trace {
        let mut trace = Trace {
            flybacks: Vec::new(),
            unlocks: 0,
        };
        let mut before = rig.0.core().outputs();
        for cycle in 0..(self.period * lines as f64) as u64 {
            let now = cycle as f64;
            let line = (now / self.period) as usize;
            let sync = late(line).map(|late| (line as f64 + 0.5) * self.period + late);
            let flyback = trace.flybacks.last().copied();
            for (pin, fine_pin, edge) in [
                (Pin::HSync, Pin::HSyncFine, sync),
                (Pin::HFlyback, Pin::HFlybackFine, flyback),
            ] {
                let since = edge.map_or(-1.0, |edge| now - edge);
                let phase = (since.fract() * f64::from(self.phases)) as u8;
                rig.set(pin, (0.0..24.0).contains(&since).into());
                rig.set(fine_pin, phase * (64 / self.phases));
            }
            rig.set(Pin::VSync, line.is_multiple_of(525).into()).wait(1);

            let outputs = rig.0.core().outputs();
            if outputs.flag(Flag::HDrive) && !before.flag(Flag::HDrive) {
                let fine = match rig.0.core().part() {
                    Part::LM1229_FINE => outputs.get(Port::HDRIVE_FINE),
                    _ => 0,
                };
                let late = f64::from(fine / (64 / self.phases)) / f64::from(self.phases);
                trace.flybacks.push(now + late + self.delay);
            }
            trace.unlocks += usize::from(before.flag(Flag::HLock) && !outputs.flag(Flag::HLock));
            before = outputs;
        }
        trace
    }

    /// How long after the undisturbed sync each flyback came, from that line on.
    fn errors(self, trace: &Trace, from: usize) -> Vec<f64> {
        let later = trace
            .flybacks
            .iter()
            .filter(|&&at| at >= from as f64 * self.period);
        later
            .map(|at| at % self.period - self.period / 2.0)
            .collect()
    }

    fn settled_errors(self, rig: &mut Rig, lines: usize) -> Vec<f64> {
        self.errors(&self.play(rig, SETTLED + lines, |_| Some(0.0)), SETTLED)
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn peak_to_peak(values: &[f64]) -> f64 {
    let values = || values.iter().copied();
    values().reduce(f64::max).unwrap() - values().reduce(f64::min).unwrap()
}

fn rms(values: &[f64]) -> f64 {
    let centre = mean(values);
    mean(&Vec::from_iter(values.iter().map(|v| (v - centre).powi(2)))).sqrt()
}

#[test]
fn the_loops_lock_and_put_the_flyback_on_its_target() {
    for part in [Part::LM1229, Part::LM1229_FINE] {
        for (freq1, freq2, clocks) in MODES {
            for (rate, hpos, delay) in [(0.94, 0xFF, 36.0), (1.0, 0x80, 6.0), (1.06, 0x00, 20.5)] {
                let mut rig = driving(part, freq1, freq2);
                rig.write(&[0x41, hpos]);
                let (clocks, period) = (clocks as f64, clocks as f64 / rate);
                let monitor = Monitor {
                    delay,
                    ..Monitor::at(period)
                };
                let trace = monitor.play(&mut rig, SETTLED + 20, |_| Some(0.0));
                assert_eq!(status(&rig), 0x01, "{part} {clocks} {rate}");

                let mut lines = trace.flybacks.windows(2).map(|pair| pair[1] - pair[0]);
                assert!(lines.all(|line| (line - clocks).abs() <= clocks / 8.0));
                let errors = monitor.errors(&trace, SETTLED);
                let error = mean(&errors) + (f64::from(hpos) - 128.0) / 512.0 * period;
                assert!(error.abs() <= 4.0, "{part} {clocks} {rate}: {error}");
                assert!(peak_to_peak(&errors) <= 3.0, "{part} {clocks} {rate}");
            }
        }
    }
}

#[test]
fn sync_fifteen_percent_off_does_not_lock() {
    for rate in [0.85, 1.15] {
        let mut rig = driving(Part::LM1229, 0, 2);
        let trace = Monitor::at(382.0 / rate).play(&mut rig, 400, |_| Some(0.0));
        assert_eq!((rig.output("hlock_o"), trace.unlocks), (0, 0));
    }
}

#[test]
fn lock_falls_on_the_eighth_missing_pulse_or_with_eqprm_the_29th() {
    for (heht, missing, unlocks) in [(0x08, 7, 0), (0x08, 8, 1), (0x88, 28, 0), (0x88, 29, 1)] {
        let mut rig = driving(Part::LM1229, 0, 2);
        rig.write(&[0x42, heht]);
        let sync = |line| (line < 200).then_some(0.0);
        let trace = Monitor::at(LINE_480P).play(&mut rig, 200 + missing, sync);
        // The last line is judged half a line after its pulse was due.
        let falls_now = rig.latency_within("hlock_o", 100).is_some();
        assert_eq!(trace.unlocks + usize::from(falls_now), unlocks, "{missing}");
    }
}

#[test]
fn the_loop_rides_through_missing_and_displaced_pulses_and_a_head_switch() {
    // Lines with a fault, their sync, that of later lines, lines until the picture, and its bound.
    for (faulty, during, after, picture, bound_ns) in [
        (12, None, 0.0, 17, 170.0),
        (8, Some(56.0), 0.0, 0, 170.0),
        (0, None, 36.0, 23, 500.0),
        (0, None, 144.0, 23, 500.0),
        (0, None, -144.0, 23, 500.0),
    ] {
        for part in [Part::LM1229, Part::LM1229_FINE] {
            let (mut rig, monitor) = (driving(part, 2, 2), Monitor::at(LINE_480I));
            rig.write(&[0x41, 0x80]);
            let trace = monitor.play(&mut rig, SETTLED + 80, |line| match line {
                ..SETTLED => Some(0.0),
                _ if line < SETTLED + faulty => during,
                _ => Some(after),
            });
            assert_eq!((rig.output("hlock_o"), trace.unlocks), (1, 0));
            let place = mean(&monitor.errors(&trace, SETTLED - 50)[..40]) + after;
            for error in monitor.errors(&trace, SETTLED + picture) {
                let off_ns = (error - place).abs() / NANOSECOND;
                assert!(off_ns <= bound_ns, "{part} {faulty} {after}: {off_ns}");
            }
        }
    }
}

#[test]
fn the_fine_core_has_the_datasheets_jitter() {
    for (phases, measure) in [(16, rms as fn(&[f64]) -> f64), (64, peak_to_peak)] {
        let mut jitters = [0.9953, 0.9971, 0.9989, 1.0, 1.0013, 1.0031, 1.0047].map(|rate| {
            let monitor = Monitor {
                phases,
                ..Monitor::at(LINE_480P / rate)
            };
            let mut rig = driving(Part::LM1229_FINE, 0, 2);
            measure(&monitor.settled_errors(&mut rig, 300)) / NANOSECOND
        });
        jitters.sort_by(f64::total_cmp);
        assert!(jitters[3] <= 1.8, "{phases} phases: {jitters:?}");
    }
}

#[test]
fn one_hpos_code_moves_the_fine_edge_by_a_512th_of_a_line() {
    let places = [0x7F, 0x80, 0x81].map(|hpos| {
        let mut rig = driving(Part::LM1229_FINE, 0, 2);
        rig.write(&[0x41, hpos]);
        mean(&Monitor::at(LINE_480P).settled_errors(&mut rig, 50))
    });
    for pair in places.windows(2) {
        let error = pair[0] - pair[1] - LINE_480P / 512.0;
        assert!(error.abs() <= 1.8 * NANOSECOND, "{places:?}");
    }
}

#[test]
fn par_and_pin_bal_bend_the_fine_edge_without_steps() {
    // The ramp spans 2 µs from top to bottom, and the parabola 0.5 µs from the middle to the ends.
    for (par, pin_bal, span_ns) in [
        (0x00, 0x80, 2000.0),
        (0x80, 0xFF, 500.0),
        (0xFF, 0x00, 2000.0),
    ] {
        let (mut rig, monitor) = (driving(Part::LM1229_FINE, 0, 2), Monitor::at(LINE_480P));
        rig.write(&[0x43, par, pin_bal]);
        let trace = monitor.play(&mut rig, 2 * 525, |_| Some(0.0));
        let errors = monitor.errors(&trace, 525 + 5);
        let span = peak_to_peak(&errors) / NANOSECOND;
        assert!((span / span_ns - 1.0).abs() < 0.1, "{span}");
        let step = errors.windows(2).map(peak_to_peak).fold(0.0, f64::max) / NANOSECOND;
        assert!(step <= 12.0, "{par} {pin_bal}: {step}");
    }
}
