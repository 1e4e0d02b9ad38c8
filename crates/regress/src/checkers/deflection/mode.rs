//! The scan mode that the FREQ pins select, and the modes that may be in force while they change.

use lm12xx_model::Pin;

use crate::checkers::moment::{Held, Moment};
use crate::coverage::{Limit, Point};

const LINES: [u64; 7] = [763, 427, 382, 355, 317, 266, 250];
/// The longest line of the drive in any mode.
pub(super) const LONGEST_LINE: u64 = Limits::ANY.longest;
/// A setting is in force after three of the longest lines.
const CYCLES_TO_SETTLE: u64 = 3 * LONGEST_LINE;
/// The 20 µs by which the pins may be apart.
const SKEW: u64 = 240;

/// A row of the table of free-running rates.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Mode(pub usize);

impl Mode {
    /// The free-running line, in cycles.
    pub const fn line(self) -> u64 {
        LINES[self.0]
    }

    pub const fn limits(self) -> Limits {
        Limits {
            shortest: self.line() * 7 / 8,
            longest: (self.line() * 9).div_ceil(8),
        }
    }
}

/// The lengths that a line of the drive may have, both ends included.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub shortest: u64,
    pub longest: u64,
}

impl Limits {
    pub const ANY: Self = Self {
        shortest: Mode(6).limits().shortest,
        longest: Mode(0).limits().longest,
    };

    pub fn widen(&mut self, other: Self) {
        self.shortest = self.shortest.min(other.shortest);
        self.longest = self.longest.max(other.longest);
    }
}

/// What is known of the mode.
#[derive(Clone, Copy)]
pub(super) struct Scan {
    /// `None` until the pins have settled.
    pub mode: Option<Mode>,
    /// Those of every mode that the pins have shown since the last settled one.
    pub limits: Limits,
    /// The same without a mode that they only passed through.
    pub debounced: Limits,
}

pub(super) struct FreqPins {
    levels: Held<[u8; 2]>,
    mode: Held<Mode>,
    /// Whether the pins were at rest before their last change, which may so be the first of two.
    may_be_between: bool,
    scan: Scan,
}

impl FreqPins {
    pub fn new(since: u64) -> Self {
        let (limits, debounced, mode) = (Limits::ANY, Limits::ANY, None);
        Self {
            levels: Held {
                value: [2, 2],
                since,
            },
            mode: Held {
                value: Mode::default(),
                since,
            },
            may_be_between: false,
            scan: Scan {
                mode,
                limits,
                debounced,
            },
        }
    }

    pub fn follow(&mut self, now: &mut Moment) -> Scan {
        let levels = [Pin::Freq1, Pin::Freq2].map(|pin| now.pins.get(pin).min(2));
        let mode = Mode(usize::from(match levels {
            [2, _] => 0,
            [first, 0] => 1 + 3 * first,
            [first, 1] => 3 + 3 * first,
            [first, _] => 2 + 3 * first,
        }));
        let stood = now.cycle - self.levels.since;
        if self.levels.follow(now, levels) {
            let was_between = self.may_be_between && stood <= SKEW;
            now.hits
                .hit_if(was_between, Point::Limit, Limit::SkewedFreqPins as usize);
            if !was_between {
                self.scan.debounced.widen(self.mode.value.limits());
            }
            self.may_be_between = stood >= CYCLES_TO_SETTLE;
        }
        self.mode.follow(now, mode);
        let scan = &mut self.scan;
        if now.has_reached(self.mode.since + CYCLES_TO_SETTLE) {
            (scan.mode, scan.limits, scan.debounced) = (Some(mode), mode.limits(), mode.limits());
        } else {
            scan.mode = None;
            scan.limits.widen(mode.limits());
            if !self.may_be_between || now.has_reached(self.levels.since + SKEW + 1) {
                scan.debounced.widen(mode.limits());
            }
        }
        *scan
    }
}
