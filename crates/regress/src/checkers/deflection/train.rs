//! Leading edges of the sync at one steady rate, with the faults that a lock must ride over.

use lm12xx_model::Pin;

use crate::checkers::facts::Bit;
use crate::checkers::moment::{Grounds, Moment};
use crate::coverage::{HSync, Point};

pub(super) const EQPRM: Bit = Bit(0x42, 7);
/// The time that HLOCK has to fall, and so the time for which a fault may still show.
pub(super) const LINES_TO_UNLOCK: u64 = 32;
/// A vertical interval. Past it, half-line pulses are sync at twice the rate.
const MOST_EQUALISED_LINES: u64 = 20;

pub(super) const MISSING: Grounds = &["lock-hold", "lock"];
const EQUALISED: Grounds = &["equalising", "lock"];

#[derive(Clone, Copy)]
pub(super) struct Train {
    pub first: u64,
    pub last: u64,
    pub lines: u64,
    /// The same two edges in true time, and the least and the greatest of the lines.
    true_first: f64,
    pub true_last: f64,
    true_lines: (f64, f64),
    shortest: u64,
    longest: u64,
    /// Lines with a single edge since pulses were last missing.
    plain: u64,
    /// Whether this line has had a half-line pulse, and how many in a row have.
    is_equalised: bool,
    equalised: u64,
    /// The latest fault, and the line in which it came.
    fault: Option<(Grounds, u64)>,
    /// Whether the design owes a lock, so that faults must not disturb it.
    pub is_lock_owed: bool,
}

impl Train {
    pub fn new(now: &Moment) -> Self {
        Self {
            first: now.cycle,
            last: now.cycle,
            true_first: now.edge_of(Pin::HSync),
            true_last: now.edge_of(Pin::HSync),
            true_lines: (f64::MAX, 0.0),
            lines: 0,
            shortest: u64::MAX,
            longest: 0,
            plain: 0,
            is_equalised: false,
            equalised: 0,
            fault: None,
            is_lock_owed: false,
        }
    }

    /// The period in cycles.
    pub fn line(&self) -> f64 {
        (self.true_last - self.true_first) / self.lines as f64
    }

    /// How much its lines differ, in cycles.
    pub fn jitter(&self) -> f64 {
        let (least, most) = self.true_lines;
        (most - least).max(0.0)
    }

    /// The rules under which the lock rides over a fault that may still show.
    pub fn fault(&self, cycle: u64) -> Option<Grounds> {
        match self.fault {
            _ if cycle > self.last + self.longest + 2 => Some(MISSING),
            Some((grounds, line)) if self.lines <= line + LINES_TO_UNLOCK => Some(grounds),
            _ => None,
        }
    }

    /// Whether more pulses are missing by `cycle` than a lock has to ride over.
    pub fn has_stopped(&self, cycle: u64) -> bool {
        // Two may be missing, if the last gap is well past.
        let lines = if self.may_miss() { 3 } else { 1 };
        cycle > self.last + lines * self.longest + 2
    }

    fn may_miss(&self) -> bool {
        self.is_lock_owed && self.plain >= LINES_TO_UNLOCK
    }

    /// Takes a leading edge, if it belongs.
    pub fn take(&mut self, now: &mut Moment) -> bool {
        let gap = now.cycle - self.last;
        let (shortest, longest) = (self.shortest.min(gap), self.longest.max(gap));
        let is_after = |lines: f64| (gap as f64 - lines * self.line()).abs() <= 2.0;
        if longest - shortest <= 1 {
            (self.shortest, self.longest) = (shortest, longest);
            match std::mem::take(&mut self.is_equalised) {
                true => self.equalised += 1,
                false => (self.plain, self.equalised) = (self.plain + 1, 0),
            }
            self.advance(now, 1);
        } else if !self.is_lock_owed || self.is_equalised {
            return false;
        } else if is_after(0.5) && now.bit(EQPRM) == Some(true) {
            now.hits.hit(Point::HSync, HSync::Equalising as usize);
            self.is_equalised = true;
            self.note(now, EQUALISED);
            return self.equalised < MOST_EQUALISED_LINES;
        } else if self.may_miss() && (is_after(2.0) || is_after(3.0)) {
            let (lines, bin) = match is_after(2.0) {
                true => (2, HSync::OneMissing),
                false => (3, HSync::TwoMissing),
            };
            now.hits.hit(Point::HSync, bin as usize);
            self.advance(now, lines);
            self.plain = 0;
            self.note(now, MISSING);
        } else {
            return false;
        }
        true
    }

    fn advance(&mut self, now: &Moment, lines: u64) {
        let (edge, (least, most)) = (now.edge_of(Pin::HSync), self.true_lines);
        // A step that hides in a gap counts in full.
        let line = match lines {
            1 => edge - self.true_last,
            _ => edge - self.true_last - (lines - 1) as f64 * self.line(),
        };
        self.true_lines = (least.min(line), most.max(line));
        (self.last, self.true_last, self.lines) = (now.cycle, edge, self.lines + lines);
    }

    /// A fault that the design need not ride over stays the one to blame.
    fn note(&mut self, now: &Moment, grounds: Grounds) {
        let waived = self.fault.filter(|(earlier, _)| now.is_waived(earlier));
        let is_lasting = |(_, line): &(Grounds, u64)| self.lines <= line + LINES_TO_UNLOCK;
        let grounds = waived.filter(is_lasting).map_or(grounds, |fault| fault.0);
        self.fault = Some((grounds, self.lines));
    }
}
