//! The lock detector, and how long the sync has been out of place.

use std::ops::Range;

/// Errors that count towards lock.
const NEAR: Range<i32> = -8..8;
/// Errors of a sync that is in its place.
const CLOSE: Range<i32> = -4..4;
const FULL_SCORE: u8 = 31;
/// Displaced pulses that a riding loop ignores. More are a step of phase.
const COAST_LINES: u8 = 8;
/// Displaced pulses that make a new frequency.
const RIDE_LINES: u8 = 24;

/// What the phase detector found in one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Line {
    /// Leading sync edges.
    pub edges: u8,
    /// Clocks by which the chosen edge is late.
    pub error: i32,
    /// How late that edge is within its clock, in 1/64 clock. Only the fine core reads it.
    pub stamp: i32,
}

impl Line {
    fn is(self, window: Range<i32>) -> bool {
        self.edges > 0 && window.contains(&self.error)
    }
}

/// What the loop filter makes of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Response {
    /// Go back to the mode's own rate.
    FreeRun,
    /// Keep the phase and the frequency.
    Coast,
    /// Follow the phase and keep the frequency.
    Slew,
    /// Follow both.
    Track,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LockDetector {
    pub locked: bool,
    pub score: u8,
    /// Lines for which the sync has been out of place, less those in place since.
    pub upset: u8,
    was_near: bool,
}

impl LockDetector {
    pub(super) const RESET: Self = Self {
        locked: false,
        score: 0,
        upset: 0,
        was_near: false,
    };

    /// Takes the line that has ended. `removes_pulses` is EQPRM.
    pub(super) fn judge(&mut self, line: Line, retune: bool, removes_pulses: bool) -> Response {
        let (near, close) = (line.is(NEAR), line.is(CLOSE));
        let may_ride = self.locked && removes_pulses;
        let riding = may_ride && self.upset < RIDE_LINES;

        let response = match line.edges {
            _ if retune => Response::FreeRun,
            0 if !self.locked => Response::FreeRun,
            0 => Response::Coast,
            _ if close || !riding => Response::Track,
            _ if self.upset < COAST_LINES => Response::Coast,
            _ => Response::Slew,
        };

        if !may_ride {
            self.upset = 0;
        } else if close {
            self.upset = self.upset.saturating_sub(1);
        } else if line.edges > 0 {
            self.upset = (self.upset + 1).min(RIDE_LINES);
        }

        let sound = near && (self.was_near || !riding);
        match line.edges {
            _ if retune => (self.score, self.locked) = (0, false),
            1 if sound && self.score == FULL_SCORE => self.locked = true,
            1 if sound => self.score += 1,
            2 if sound => {}
            _ if self.score < 4 => (self.score, self.locked) = (0, false),
            _ if riding => self.score -= 1,
            _ => self.score -= 4,
        }
        self.was_near = near;
        response
    }
}
