//! The output stage from outside: one flyback for each rise of the drive, always as long after it.

use std::ops::RangeInclusive;

use lm12xx_model::{Flag, Pin};

use super::flyback;
use crate::checkers::moment::Moment;

/// In clocks, for the rounding of times.
pub(super) const ROUNDING: f64 = 0.001;
/// 0.5 to 3 µs.
const DELAYS: RangeInclusive<f64> = 6.0 - ROUNDING..=36.0 + ROUNDING;

/// A whole line of the drive, in true time.
#[derive(Clone, Copy)]
pub(super) struct DrivenLine {
    pub rise: f64,
    pub length: f64,
    /// From the rise to the flyback. It is 0 while the drive stands in for that.
    pub delay: f64,
}

impl DrivenLine {
    /// The edge that loop 2 has to place.
    pub fn landing(self) -> f64 {
        self.rise + self.delay
    }
}

#[derive(Default)]
pub(super) struct Stage {
    /// The last cycle in which the stage gave loop 2 cause to settle anew.
    pub upset: u64,
    has_had_flyback: bool,
    rise: f64,
    /// The cycle of the last flyback's rise.
    flyback: u64,
    /// The flybacks of this line, and the delay of the last.
    flybacks: (u32, f64),
    last_delay: f64,
}

impl Stage {
    pub fn new(has_had_flyback: bool) -> Self {
        Self {
            has_had_flyback,
            ..Self::default()
        }
    }

    /// Gives the line that has just ended, if the stage was steady in it.
    pub fn follow(&mut self, now: &Moment) -> Option<DrivenLine> {
        if now.has_changed(Pin::HFlyback) && self.take_flyback_edge(now) {
            self.upset = now.cycle;
        }
        if !now.turns(Flag::HDrive, true) {
            return None;
        }
        let rise = std::mem::replace(&mut self.rise, now.drive_edge());
        let (flybacks, delay) = std::mem::take(&mut self.flybacks);
        let change = std::mem::replace(&mut self.last_delay, delay) - delay;
        let is_steady = flybacks == 1 && DELAYS.contains(&delay) && change.abs() <= ROUNDING;
        if self.has_had_flyback && !is_steady {
            self.upset = now.cycle;
            return None;
        }
        Some(DrivenLine {
            rise,
            length: self.rise - rise,
            delay,
        })
    }

    /// Says whether the edge is upsetting.
    fn take_flyback_edge(&mut self, now: &Moment) -> bool {
        if !now.is_high(Pin::HFlyback) {
            // A design may or may not take a narrow pulse for a flyback.
            return now.cycle < self.flyback + flyback::GOOD;
        }
        self.flyback = now.cycle;
        self.flybacks = (self.flybacks.0 + 1, now.edge_of(Pin::HFlyback) - self.rise);
        !std::mem::replace(&mut self.has_had_flyback, true)
    }
}
