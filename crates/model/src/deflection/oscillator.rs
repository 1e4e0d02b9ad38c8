//! Loop 1: the line oscillator, its phase detector, loop filter and lock detector.

use std::ops::Range;

use super::mode::Mode;
use crate::{fields::lm1229::EQPRM, register_file::RegisterFile};

/// The loop filter's steps in one clock.
const CLOCK: i32 = 128;
/// Errors that count towards lock.
const NEAR: Range<i32> = -8..8;
/// Errors that a locked loop believes while it is removing equalising pulses.
const PLAUSIBLE: Range<i32> = -64..64;
const FULL_SCORE: u8 = 31;
const BAD_LINE_COST: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Oscillator {
    /// The cycle with position 0.
    pub(super) began: u64,
    /// Clocks in this line.
    pub length: i32,
    /// The integrator, in 1/128 clock.
    period: i32,
    /// What whole clocks have left over, in 1/128 clock.
    fraction: i32,
    /// The period in whole clocks, with hysteresis.
    pub(super) span: i32,
    /// Leading sync edges in this line.
    edges: u8,
    /// Clocks by which the chosen edge of this line is late.
    error: i32,
    /// The error of the last whole line that had an edge. Only a probe reads it.
    pub last_error: i32,
    pub score: u8,
    pub locked: bool,
}

impl Oscillator {
    pub(super) const RESET: Self = Self {
        began: 0,
        length: Mode::RESET.clocks,
        period: Mode::RESET.clocks * CLOCK,
        fraction: 0,
        span: Mode::RESET.clocks,
        edges: 0,
        error: 0,
        last_error: 0,
        score: 0,
        locked: false,
    };

    pub(super) fn last_cycle(&self) -> u64 {
        self.began + self.length as u64 - 1
    }

    /// Takes a leading edge of the sync.
    pub(super) fn detect(&mut self, error: i32, registers: &RegisterFile) {
        if self.edges == 0 || registers.is_set(EQPRM) && error.abs() < self.error.abs() {
            self.error = error;
        }
        self.edges = self.edges.saturating_add(1);
    }

    /// Sizes the line that begins from the one that has ended.
    pub(super) fn update(&mut self, mode: Mode, retune: bool, registers: &RegisterFile) {
        if retune || self.edges == 0 && !self.locked {
            self.length = mode.clocks;
            self.period = mode.clocks * CLOCK;
            self.fraction = 0;
        } else {
            self.filter(mode, self.error_in_quarters(registers));
        }
        self.judge_lock(retune);

        let whole = self.period / CLOCK;
        if self.span != whole + 1 {
            self.span = whole;
        }
        self.last_error = self.error;
        self.edges = 0;
    }

    fn error_in_quarters(&self, registers: &RegisterFile) -> i32 {
        let stray = self.locked && registers.is_set(EQPRM) && !PLAUSIBLE.contains(&self.error);
        if self.edges == 0 || stray {
            return 0;
        }
        // The edge is taken to be in the middle of its clock, and the line began `fraction` late.
        4 * self.error + 2 - self.fraction / (CLOCK / 4)
    }

    /// A quarter of the error goes into this line, and a thirty-second into the period.
    fn filter(&mut self, mode: Mode, quarters: i32) {
        let total = self.period + self.fraction + 8 * quarters;
        self.length = total / CLOCK;
        self.fraction = total % CLOCK;
        if mode.can_pull_to((self.period + quarters) / CLOCK) {
            self.period += quarters;
        }
    }

    fn judge_lock(&mut self, retune: bool) {
        let near = NEAR.contains(&self.error);
        match self.edges {
            _ if retune => (self.score, self.locked) = (0, false),
            1 if near && self.score == FULL_SCORE => self.locked = true,
            1 if near => self.score += 1,
            2 if near => {}
            _ if self.score < BAD_LINE_COST => (self.score, self.locked) = (0, false),
            _ => self.score -= BAD_LINE_COST,
        }
    }
}
