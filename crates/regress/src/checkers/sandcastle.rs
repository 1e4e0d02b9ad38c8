//! When the LM1262's sandcastle detector must, may and must not show retrace.

use lm12xx_bench::Time;
use lm12xx_model::Pin;

use super::facts::Bit;
use super::moment::{Claim, Grounds, Held, Moment};
use crate::coverage::{Point, SandcastlePulse};

pub(super) const CLMP: Bit = Bit(0x0B, 3);
pub(super) const FROM_SANDCASTLE: Bit = Bit(0x0B, 2);

/// From the pin to `blank_o`.
const SOONEST: Time = Time::from_ns(600);
const LATEST: Time = Time::from_ns(1_300);
/// A stay that no detector takes for retrace. The rest of its delay may be in its synchroniser.
const TOO_SHORT: Time = Time::from_ns(400);
/// The datasheet's shortest clamp pulse, which must end a stay.
const CLAMP_PULSE: Time = Time::from_ns(200);
/// A stay that is retrace even to a design that has a delay of its own.
const AMPLE: Time = Time::from_us(10);

const TIMED: Grounds = &["sandcastle-delay", "sandcastle"];

pub(super) struct Sandcastle {
    /// Whether the pin is at the lower level.
    is_lower: Held<bool>,
    /// The same, with the detector known to be in use.
    is_counting: Held<bool>,
    /// When this pulse's latest stay at the lower level began, and the longest that has ended.
    stay: Option<u64>,
    longest: u64,
    /// The cycle from which this pulse may show as retrace.
    possible: Option<u64>,
    /// Why it must.
    certain: Option<Grounds>,
    /// It may still show an earlier pulse until this cycle.
    doubtful_until: u64,
    /// A design with another delay may, until this one.
    timed_until: u64,
}

impl Sandcastle {
    pub fn new() -> Self {
        Self {
            is_lower: Held::default(),
            is_counting: Held::default(),
            stay: None,
            longest: 0,
            // A pulse may have begun since the reset.
            possible: Some(0),
            certain: None,
            doubtful_until: 0,
            timed_until: 0,
        }
    }

    pub fn follow(&mut self, now: &mut Moment) -> Claim {
        let is_high = now.is_high(Pin::Sandcastle);
        let is_in_use = now.bit(CLMP) == Some(false) && now.bit(FROM_SANDCASTLE) == Some(true);
        self.follow_stay(now, is_high && !now.is_high(Pin::Clamp));
        self.cover(now, is_in_use);
        if !is_high {
            let settled = now.cycle + now.lag();
            if self.possible.take().is_some() {
                self.doubtful_until = settled;
            }
            if self.stay.take().is_some() || now.has_changed(Pin::Sandcastle) && !is_in_use {
                self.timed_until = settled;
            }
            self.longest = 0;
        }

        self.is_counting
            .follow(now, self.is_lower.value && is_in_use);
        self.certain = self.certain.filter(|_| is_high && is_in_use);
        let since = self.is_counting.since;
        if self.is_counting.value && now.has_reached(since + now.cycles_within(LATEST)) {
            self.certain.get_or_insert(TIMED);
            if now.has_reached(since + now.cycles_past(AMPLE)) {
                self.certain = Some(&["sandcastle"]);
            }
        }
        if let Some(grounds) = self.certain {
            return Claim(Some(true), grounds);
        }

        let is_possible = self.possible.is_some_and(|from| now.has_reached(from))
            || !now.has_reached(self.doubtful_until);
        let is_recent = self.stay.is_some() || !now.has_reached(self.timed_until);
        match now.bit(CLMP) {
            Some(true) if is_high || is_possible || is_recent => {
                Claim(Some(false), &["sandcastle-with-clmp"])
            }
            _ if is_possible => Claim(None, &[]),
            _ if is_recent => Claim(Some(false), TIMED),
            _ if is_high => Claim(Some(false), &["sandcastle"]),
            _ => Claim(Some(false), &[]),
        }
    }

    fn follow_stay(&mut self, now: &mut Moment, is_lower: bool) {
        let (was_lower, away) = (self.is_lower.value, now.cycle - self.is_lower.since);
        if self.is_lower.follow(now, is_lower)
            && is_lower
            && (self.stay.is_none() || away >= now.cycles_within(CLAMP_PULSE))
        {
            self.stay = Some(now.cycle);
        }
        let Some(start) = self.stay.filter(|_| was_lower || is_lower) else {
            return;
        };
        self.longest = self.longest.max(now.cycle - start);
        if now.has_reached(start + now.cycles_past(TOO_SHORT) + 1) {
            self.possible
                .get_or_insert(start + now.cycles_past(SOONEST));
        }
    }

    fn cover(&self, now: &mut Moment, is_in_use: bool) {
        let bin = if self.certain.is_some() && now.has_become(Pin::Clamp, true) {
            SandcastlePulse::ClampInRetrace
        } else if !now.has_become(Pin::Sandcastle, false) {
            return;
        } else {
            let is_long = self.longest >= now.cycles_within(LATEST);
            match (self.longest, self.possible) {
                _ if is_long && now.bit(CLMP) == Some(true) => SandcastlePulse::Inverted,
                _ if !is_in_use => return,
                _ if is_long => SandcastlePulse::Long,
                (0, _) => SandcastlePulse::ClampAlone,
                (_, None) => SandcastlePulse::Short,
                (_, Some(_)) => SandcastlePulse::Threshold,
            }
        };
        now.hits.hit(Point::Sandcastle, bin as usize);
    }
}
