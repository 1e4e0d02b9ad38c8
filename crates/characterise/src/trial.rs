//! The scenarios that are played, each on a core fresh from power-on.

use lm12xx_bench::{Bench, Failure, Lockstep, Scenario};
use lm12xx_model::CLOCK_HZ;

use crate::edges::Edges;
use crate::{Figure, Mode, Row};

/// The specification's time for lock, and again for the phase to settle.
pub(crate) const ALLOWED_LINES: f64 = 200.0;
/// Enough for the longest soft start.
const START_LINES: u32 = 70;

/// A trial that did not run to its end: model and RTL differed, or the core did not answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stopped {
    /// The trial, which `lm12xx run` can repeat.
    pub scenario: Scenario,
    /// What went wrong.
    pub failure: Failure,
    /// Cycles simulated in this mode, earlier trials included.
    pub cycles: u64,
}

/// What is outside the core in one trial.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub hz: f64,
    /// The share of a line by which the first pulse is late.
    pub phase: f64,
    pub flyback_ns: u32,
    pub hpos: u8,
}

impl Source {
    /// The `index`th of `count` even phases. The transistor's delay goes round its range with them.
    pub fn nth(hz: f64, index: u16, count: u16) -> Self {
        Self {
            hz,
            phase: f64::from(index) / f64::from(count),
            flyback_ns: [3000, 500, 1750][usize::from(index) % 3],
            hpos: 0x80,
        }
    }

    /// The line in clocks.
    pub fn line(&self) -> f64 {
        CLOCK_HZ as f64 / self.hz
    }
}

pub(crate) type Measured<T> = Result<T, Box<Stopped>>;

pub(crate) struct Trials<'a> {
    pub mode: Mode,
    pair: &'a dyn Fn() -> Lockstep,
    pub cycles: u64,
}

impl<'a> Trials<'a> {
    pub fn new(mode: Mode, pair: &'a dyn Fn() -> Lockstep) -> Self {
        Self {
            mode,
            pair,
            cycles: 0,
        }
    }

    pub fn row(&self, name: impl ToString, figures: Vec<Figure>) -> Row {
        Row {
            name: name.to_string(),
            figures,
            cycles: self.cycles,
        }
    }

    /// Soft start, then free run: long enough to measure a loop that is in any other mode.
    pub fn without_sync(&mut self) -> Measured<Edges> {
        self.play("wait 8 lines\nwrite HEHT 0x88\nwait 1000 lines")
    }

    /// Soft start, and then HOFF, `phase` of a line later than it might have come.
    pub fn stopping(&mut self, phase: f64) -> Measured<Edges> {
        let lines = f64::from(START_LINES) + phase;
        self.play(&format!(
            "wait 8 lines\nwrite HEHT 0x88\nwait {lines} lines\nwrite HEHT 0xA8\nwait 3 lines"
        ))
    }

    /// Soft start, `lines` of `source`, then `silence` lines without it.
    pub fn with_sync(&mut self, source: Source, lines: f64, silence: f64) -> Measured<Edges> {
        let Source {
            hz,
            flyback_ns,
            hpos,
            ..
        } = source;
        let delay_ns = source.phase * 1e9 / hz;
        self.play(&format!(
            "flyback {flyback_ns}ns\nwrite HPOS {hpos}\nwrite HEHT 0x88\nwait {START_LINES} lines\n\
             hsync {hz:.3}Hz delay {delay_ns:.0}ns\nwait {lines} lines\nhsync off\nwait {silence} lines"
        ))
    }

    pub fn play(&mut self, steps: &str) -> Measured<Edges> {
        let [freq1, freq2] = self.mode.pins;
        let pair = (self.pair)();
        let part = pair.part();
        let text =
            format!("chip {part}\ni2c 400kHz\nset freq1_i {freq1}\nset freq2_i {freq2}\n{steps}");
        let scenario = Scenario::parse(&text)
            .expect("a trial is a valid scenario")
            .remove(0)
            .at_clock(pair.terms().clock);
        let mut edges = Edges::default();
        let outcome = Bench::new(pair, &mut edges).play(&scenario);
        self.cycles += outcome.cycles;
        match outcome.failure {
            None => Ok(edges),
            Some(failure) => Err(Box::new(Stopped {
                scenario: Scenario::new(part, scenario.seed, scenario.steps),
                failure,
                cycles: self.cycles,
            })),
        }
    }
}
