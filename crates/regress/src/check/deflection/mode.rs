//! The scan mode that the FREQ pins select.

use lm12xx_model::Pin;

use crate::check::moment::{Held, Moment};

const LINES: [u64; 7] = [763, 427, 382, 355, 317, 266, 250];
/// The longest and the shortest line of the drive in any mode.
pub(super) const LONGEST_LINE: u64 = 859;
pub(super) const SHORTEST_LINE: u64 = 218;

/// A row of the table of free-running rates.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Mode(pub usize);

impl Mode {
    /// The free-running line, in cycles.
    pub fn line(self) -> u64 {
        LINES[self.0]
    }

    /// The longest line allowed in `mode`, or in any if it is unknown.
    pub fn longest(mode: Option<Self>) -> u64 {
        mode.map_or(LONGEST_LINE, |mode| (mode.line() * 9).div_ceil(8))
    }
}

pub(super) struct FreqPins(Held<Mode>);

impl FreqPins {
    pub fn new(since: u64) -> Self {
        let value = Mode::default();
        Self(Held { value, since })
    }

    /// The mode, once the pins have been steady for three of the longest lines.
    pub fn follow(&mut self, now: &mut Moment) -> Option<Mode> {
        let row = match (now.pins.get(Pin::Freq1), now.pins.get(Pin::Freq2)) {
            (2.., _) => 0,
            (first, 0) => 1 + 3 * first,
            (first, 2..) => 2 + 3 * first,
            (first, 1) => 3 + 3 * first,
        };
        self.0.follow(now, Mode(row.into()));
        let is_steady = now.has_reached(self.0.since + 3 * LONGEST_LINE);
        is_steady.then_some(self.0.value)
    }
}
