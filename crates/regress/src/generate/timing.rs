//! Bus timings: the corners of Standard and Fast mode, and some beyond them.

use lm12xx_bench::{BusTiming, DataEdge, Frequency, Time};

use super::script::{FAST, Script};

/// A mode's least times in ns.
struct Mode {
    period: u64,
    low: u64,
    high: u64,
    condition: u64,
    free: u64,
}

const STANDARD_MODE: Mode = Mode {
    period: 10_000,
    low: 4_700,
    high: 4_000,
    condition: 4_700,
    free: 4_700,
};

const FAST_MODE: Mode = Mode {
    period: 2_500,
    low: 1_300,
    high: 600,
    condition: 600,
    free: 1_300,
};

fn timing_of(low: u64, high: u64) -> BusTiming {
    let mut timing = BusTiming::new(Frequency::from_hz(1_000_000_000 / (low + high)));
    (timing.low, timing.high) = (Some(Time::from_ns(low)), Some(Time::from_ns(high)));
    timing
}

impl Script {
    /// Any timing that the core must take.
    pub fn legal_timing(&mut self) {
        let dice = &mut self.dice;
        let mode = match dice.below(10) {
            0 => return self.i2c(FAST),
            1 => &STANDARD_MODE,
            _ => &FAST_MODE,
        };
        let data = match dice.below(4) {
            0 => DataEdge::Lead(Time::from_ns(dice.corner(20..=300))),
            1 => DataEdge::Hold(Time::from_ns(dice.corner(0..=900))),
            2 => DataEdge::Setup(Time::from_ns(dice.corner(100..=400))),
            _ => DataEdge::Hold(Time::ZERO),
        };
        // A lead stands for a slow fall of SCL, which the core sees that much late.
        let lead = match data {
            DataEdge::Lead(lead) => lead.as_ps() / 1000,
            _ => 0,
        };
        let high = dice.corner(mode.high..=mode.period - mode.low);
        // A period that is no multiple of the clock's walks the edges through every phase.
        let low = mode.period - high + if dice.one_in(4) { 0 } else { dice.below(90) };
        let mut timing = timing_of(low, high);
        timing.data = Some(data);
        let condition = dice.corner(mode.condition..=mode.condition + 500) + lead;
        timing.condition = Some(Time::from_ns(condition));
        timing.free = Some(Time::from_ns(dice.corner(mode.free..=2 * mode.free)));
        self.i2c(timing);
    }

    /// A timing faster than Fast mode, in which both sides must still agree.
    pub fn illegal_timing(&mut self) {
        let dice = &mut self.dice;
        let (low, high) = (dice.range(100..=1_000), dice.range(100..=900));
        let mut timing = timing_of(low, high);
        let condition = dice.range(100..=800);
        timing.data = Some(match dice.below(3) {
            0 => DataEdge::Lead(dice.ns(1..=high.min(condition) - 1)),
            1 => DataEdge::Hold(dice.ns(0..=low - 1)),
            _ => DataEdge::Setup(dice.ns(1..=99)),
        });
        timing.condition = Some(Time::from_ns(condition));
        timing.free = Some(dice.ns(50..=1_000));
        self.i2c(timing);
    }
}
