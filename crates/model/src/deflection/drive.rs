//! The horizontal drive with its soft start, and loop 2, which learns the output stage's delay.

use super::{Cycle, mode::Mode, soonest};
use crate::{Pin, fields::lm1229::HOFF};

/// Low times, in 1/128 line.
const FIRST_DUTY: i32 = 4;
const FULL_DUTY: i32 = 64;

/// The synchroniser's latency, which is all the delay that an ideal output stage shows.
const FIRST_DELAY: i32 = 2;
const MAX_DELAY: i32 = 47;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Drive {
    /// The cycle with age 0.
    pub(super) began: u64,
    /// Clocks in this drive line.
    pub line: i32,
    /// The low time in 1/128 line; 0 is off.
    pub duty: i32,
    pub high: bool,
    /// This line began with a rising edge, and no flyback has answered it yet.
    awaits_flyback: bool,
    /// Clocks from the drive's rise until the flyback is seen.
    pub delay: i32,
    /// Clocks by which the last flyback came later than `delay`. Only a probe reads it.
    pub last_error: i32,
}

impl Drive {
    pub(super) const RESET: Self = Self {
        began: 0,
        line: Mode::RESET.clocks,
        duty: 0,
        high: true,
        awaits_flyback: false,
        delay: FIRST_DELAY,
        last_error: 0,
    };

    fn last_cycle(&self) -> u64 {
        self.began + self.line as u64 - 1
    }

    /// The cycle before the pulse, which fills the end of the line.
    fn last_high_cycle(&self) -> u64 {
        self.last_cycle() - (self.line * self.duty / 128) as u64
    }

    /// `to_target` is the length that would end a line begun now on its target.
    pub(super) fn clock(&mut self, cycle: &Cycle, mode: Mode, to_target: i32, xray: bool) {
        let age = (cycle.now - self.began) as i32;
        if age == 0 {
            self.line = mode.limit_line(to_target);
            self.duty = (self.duty + 1).clamp(FIRST_DUTY, FULL_DUTY);
        }
        if xray || cycle.registers.is_set(HOFF) {
            self.duty = 0;
        }
        if self.awaits_flyback && cycle.rises(Pin::HFlyback) {
            self.learn_delay(age);
        }

        if cycle.now == self.last_cycle() {
            self.awaits_flyback = !self.high;
            self.began = cycle.now + 1;
            self.high = true;
        } else if xray {
            self.high = true;
        } else if self.duty > 0 && cycle.now == self.last_high_cycle() {
            self.high = false;
        }
    }

    fn learn_delay(&mut self, age: i32) {
        self.awaits_flyback = false;
        self.last_error = age - self.delay;
        match self.last_error {
            1.. => self.delay = (self.delay + 1).min(MAX_DELAY),
            -1 | 0 => {}
            ..-1 => self.delay -= 1,
        }
    }

    pub(super) fn due(&self, now: u64, xray: bool) -> u64 {
        match xray && (self.duty > 0 || !self.high) {
            true => now,
            false => soonest(now, [self.began, self.last_high_cycle(), self.last_cycle()]),
        }
    }
}
