//! What FBP must be.

use lm12xx_model::Pin;

use super::mode::{LONGEST_LINE, Mode};
use crate::check::moment::{Level, Moment};

/// 1 µs, and one cycle more, since sampling can add one to a shorter pulse.
const WIDTH: u64 = 13;
const LINES: u64 = 4;

pub(super) struct Flyback {
    /// The last edge of either kind.
    edge: Option<u64>,
    rise: u64,
    /// Good pulses in a row, a line apart.
    good: u64,
}

impl Flyback {
    pub fn new(cycle: u64, was_stirred: bool) -> Self {
        Self {
            edge: was_stirred.then_some(cycle),
            rise: cycle,
            good: 0,
        }
    }

    pub fn follow(&mut self, now: &mut Moment, mode: Option<Mode>) -> Level {
        if mode.is_none() || self.good > 0 && now.has_reached(self.rise + Mode::longest(mode) + 1) {
            self.good = 0;
        }
        if now.has_changed(Pin::HFlyback) {
            self.edge = Some(now.cycle);
            match now.is_high(Pin::HFlyback) {
                true => self.rise = now.cycle,
                false if now.cycle - self.rise >= WIDTH => self.good += 1,
                false => self.good = 0,
            }
        }
        let missed = self.edge.map_or(0, |edge| edge + LINES * LONGEST_LINE);
        if !now.is_high(Pin::HFlyback) && now.has_reached(missed) {
            return Some(true);
        }
        (self.good > LINES).then_some(false)
    }
}
