//! When the LM1262's sandcastle detector must, may and must not show retrace.

use lm12xx_model::Pin;

use super::facts::Bit;
use super::moment::{Held, LAG, Level, Moment};
use crate::coverage::{Castle, Point};

pub(super) const CLMP: Bit = Bit(0x0B, 3);
pub(super) const FROM_SANDCASTLE: Bit = Bit(0x0B, 2);

/// 600 ns and 1300 ns, in whole cycles and in the core's favour.
const SOONEST: u64 = 7;
const LATEST: u64 = 16;

pub(super) struct Sandcastle {
    /// Cycles of this pulse at the lower level, before the stretch in progress.
    banked: u64,
    /// Whether the pin is at the lower level.
    is_lower: Held<bool>,
    /// The same, with the detector known to be in use.
    is_counting: Held<bool>,
    is_certain: bool,
    /// It may still show an earlier pulse until this cycle.
    doubtful_until: u64,
}

impl Sandcastle {
    pub fn new(cycle: u64) -> Self {
        Self {
            // A pulse may have begun since the reset.
            banked: SOONEST,
            is_lower: Held::default(),
            is_counting: Held::default(),
            is_certain: false,
            doubtful_until: cycle + LAG,
        }
    }

    pub fn follow(&mut self, now: &mut Moment) -> Level {
        let is_high = now.is_high(Pin::Sandcastle);
        let is_lower = is_high && !now.is_high(Pin::Clamp);
        let is_in_use = now.bit(CLMP) == Some(false) && now.bit(FROM_SANDCASTLE) == Some(true);
        let since = self.is_lower.since;
        if self.is_lower.follow(now, is_lower) && !is_lower {
            self.banked += now.cycle - since;
        }
        self.is_counting.follow(now, is_lower && is_in_use);
        self.cover(now, is_in_use);
        if !is_high && std::mem::take(&mut self.banked) >= SOONEST {
            self.doubtful_until = now.cycle + LAG;
        }
        self.is_certain &= is_high && is_in_use;
        self.is_certain |=
            self.is_counting.value && now.has_reached(self.is_counting.since + LATEST);
        let is_possible = self.banked >= SOONEST
            || is_lower && now.has_reached(self.is_lower.since + SOONEST - self.banked)
            || !now.has_reached(self.doubtful_until);
        match (self.is_certain, is_possible && now.bit(CLMP) != Some(true)) {
            (true, _) => Some(true),
            (false, true) => None,
            (false, false) => Some(false),
        }
    }

    fn cover(&self, now: &mut Moment, is_in_use: bool) {
        let bin = if self.is_certain && now.has_become(Pin::Clamp, true) {
            Castle::ClampInRetrace
        } else if !now.has_become(Pin::Sandcastle, false) {
            return;
        } else if now.bit(CLMP) == Some(true) && self.banked >= LATEST {
            Castle::Inverted
        } else {
            match self.banked {
                _ if !is_in_use => return,
                0 => Castle::ClampAlone,
                1..SOONEST => Castle::Short,
                SOONEST..LATEST => Castle::Threshold,
                LATEST.. => Castle::Long,
            }
        };
        now.hits.hit(Point::Sandcastle, bin as usize);
    }
}
