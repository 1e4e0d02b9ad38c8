//! Loop 1 from outside: what the sync is doing, and what `hlock_o` must then be.

use lm12xx_bench::Progress;
use lm12xx_model::{Flag, Pin};

use super::mode::Mode;
use crate::check::facts::Bit;
use crate::check::moment::{Held, Level, Moment};
use crate::check::rule::Rule;
use crate::coverage::{HSync, Point};

const HPOL: Bit = Bit(0x50, 0);
const EQPRM: Bit = Bit(0x42, 7);
pub(super) const LINES_TO_LOCK: u64 = 200;
const LINES_TO_UNLOCK: u64 = 32;

/// The oscillator, where the specification says what it is doing.
#[derive(Clone, Copy)]
pub(super) struct Oscillator {
    /// Its period in cycles.
    pub line: f64,
    /// The cycle since which that has been so.
    pub since: u64,
    /// The last leading edge of the sync, unless it runs free.
    pub edge: Option<u64>,
}

/// Leading edges at one rate.
#[derive(Clone, Copy)]
struct Train {
    first: u64,
    last: u64,
    lines: u64,
    shortest: u64,
    longest: u64,
    /// Lines with a single edge since pulses were last missing.
    plain: u64,
    is_equalised: bool,
    /// The cycle from which lock is owed.
    locked: Option<u64>,
}

pub(super) struct Sync {
    setting: Held<(Option<Mode>, Level)>,
    /// The last cycle in which the core may have seen an edge.
    stirred: Option<u64>,
    train: Option<Train>,
}

impl Train {
    fn new(edge: u64) -> Self {
        Self {
            first: edge,
            last: edge,
            lines: 0,
            shortest: u64::MAX,
            longest: 0,
            plain: 0,
            is_equalised: false,
            locked: None,
        }
    }

    fn line(&self) -> f64 {
        (self.last - self.first) as f64 / self.lines as f64
    }

    /// Takes a leading edge, if it belongs.
    fn take(&mut self, now: &mut Moment) -> bool {
        let gap = now.cycle - self.last;
        let (shortest, longest) = (self.shortest.min(gap), self.longest.max(gap));
        let is_after = |lines: f64| (gap as f64 - lines * self.line()).abs() <= 2.0;
        if longest - shortest <= 1 {
            (self.shortest, self.longest) = (shortest, longest);
            self.plain += u64::from(!std::mem::take(&mut self.is_equalised));
            (self.last, self.lines) = (now.cycle, self.lines + 1);
        } else if self.locked.is_none() || self.is_equalised {
            return false;
        } else if is_after(0.5) && now.bit(EQPRM) == Some(true) {
            now.hits.hit(Point::HSync, HSync::Equalising as usize);
            self.is_equalised = true;
        } else if self.plain >= LINES_TO_UNLOCK && (is_after(2.0) || is_after(3.0)) {
            let (lines, bin) = match is_after(2.0) {
                true => (2, HSync::OneMissing),
                false => (3, HSync::TwoMissing),
            };
            now.hits.hit(Point::HSync, bin as usize);
            (self.last, self.lines, self.plain) = (now.cycle, self.lines + lines, 0);
        } else {
            return false;
        }
        true
    }
}

impl Sync {
    pub fn new(cycle: u64, was_stirred: bool) -> Self {
        Self {
            setting: Held {
                value: (None, Some(true)),
                since: cycle,
            },
            stirred: was_stirred.then_some(cycle),
            train: None,
        }
    }

    pub fn look(&mut self, now: &mut Moment, mode: Option<Mode>) -> Progress<Option<Oscillator>> {
        let polarity = now.bit(HPOL);
        if now.has_changed(Pin::HSync) || polarity.is_none() || self.setting.value.1.is_none() {
            self.stirred = Some(now.cycle);
        }
        if self.setting.follow(now, (mode, polarity)) {
            self.train = None;
        }
        if let (Some(mode), Some(polarity)) = (mode, polarity)
            && now.has_become(Pin::HSync, polarity)
        {
            if !self.train.as_mut().is_some_and(|train| train.take(now)) {
                self.train = Some(Train::new(now.cycle));
            }
            self.judge_rate(now, mode, polarity)?;
        }

        let lost = self
            .stirred
            .map(|last| last + LINES_TO_UNLOCK * Mode::longest(mode));
        // A slower mode's lines may have used up some of the time.
        let lost =
            lost.map(|lost| lost.max(self.setting.since + LINES_TO_UNLOCK * Mode::longest(mode)));
        if now.has_reached(lost.unwrap_or(0)) {
            let was_locked = self
                .train
                .take()
                .is_some_and(|train| train.locked.is_some());
            now.hits
                .hit_if(was_locked, Point::HSync, HSync::Lost as usize);
            now.require_level(Rule::LOCK, Flag::HLock, Some(false), "with no sync")?;
            return Ok(mode.and_then(|mode| self.free_run(now, mode)));
        }
        let Some((train, since)) = self.train.and_then(|train| Some((train, train.locked?))) else {
            return Ok(None);
        };
        // Two pulses may be missing, if the last gap is well past.
        let lines = if train.plain >= LINES_TO_UNLOCK { 3 } else { 1 };
        if now.cycle > train.last + lines * train.longest + 2 {
            return Ok(None);
        }
        let why = "after 200 lines of sync within the capture range";
        now.require_level(Rule::LOCK, Flag::HLock, Some(true), why)?;
        let (line, edge) = (train.line(), Some(train.last));
        Ok(Some(Oscillator { line, since, edge }))
    }

    fn judge_rate(&mut self, now: &mut Moment, mode: Mode, polarity: bool) -> Progress {
        let Some(train) = self
            .train
            .as_mut()
            .filter(|train| train.lines > LINES_TO_UNLOCK)
        else {
            return Ok(());
        };
        let rate = mode.line() as f64 / train.line();
        let off = (rate - 1.0).abs();
        if train.lines == LINES_TO_LOCK && off <= 0.0601 {
            train.locked = Some(now.cycle);
            let side = usize::from(rate > 0.97) + usize::from(rate > 1.03);
            now.hits.cross(Point::Lock, [mode.0, side]);
            let bin = if polarity {
                HSync::Positive
            } else {
                HSync::Negative
            };
            now.hits.hit(Point::HSync, bin as usize);
        }
        // Half or twice the rate is also a good sync with pulses missing or added.
        if (0.1499..0.4).contains(&off) {
            let bin = if rate < 1.0 {
                HSync::TooSlow
            } else {
                HSync::TooFast
            };
            now.hits.hit(Point::HSync, bin as usize);
            now.require_level(
                Rule::LOCK,
                Flag::HLock,
                Some(false),
                "with the sync 15 % off",
            )?;
        }
        Ok(())
    }

    fn free_run(&self, now: &Moment, mode: Mode) -> Option<Oscillator> {
        let settled = self.stirred.map(|last| last + LINES_TO_LOCK * mode.line());
        let since = settled.unwrap_or(0).max(self.setting.since);
        let (line, edge) = (mode.line() as f64, None);
        (now.cycle >= since).then_some(Oscillator { line, since, edge })
    }
}
