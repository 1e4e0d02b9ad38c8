//! `vretrace_o` is one clock wide, and comes on the sync or at 30 Hz.

use std::ops::RangeInclusive;

use lm12xx_bench::Progress;
use lm12xx_model::{CLOCK_HZ, Flag, Pin};

use super::loops::{CORRECTIONS, HPCOFF};
use crate::check::facts::Bit;
use crate::check::moment::{Held, LAG, Level, Moment};
use crate::check::rule::Rule;
use crate::coverage::{Field, Point};

const VPOL: Bit = Bit(0x50, 1);
const SYNCED: RangeInclusive<u64> = CLOCK_HZ / 120 - 1..=CLOCK_HZ / 50 + 1;
/// 30 Hz ± 2 %.
const FREE: RangeInclusive<u64> = CLOCK_HZ * 10 / 306..=CLOCK_HZ * 10 / 294;

pub(super) struct Retrace {
    polarity: Held<Level>,
    /// The last cycle in which the core may have seen a leading edge.
    stirred: u64,
    /// The last certain leading edge.
    edge: Option<u64>,
    pulse: Option<u64>,
    /// A pulse is owed by this cycle.
    owed: Option<u64>,
}

impl Retrace {
    pub fn new(cycle: u64) -> Self {
        Self {
            polarity: Held::default(),
            stirred: cycle,
            edge: None,
            pulse: None,
            owed: None,
        }
    }

    pub fn look(&mut self, now: &mut Moment, is_running: bool) -> Progress {
        let polarity = now.bit(VPOL);
        if self.polarity.follow(now, polarity) || polarity.is_none() {
            (self.stirred, self.edge, self.owed) = (now.cycle, None, None);
        } else if now.has_become(Pin::VSync, polarity == Some(true)) {
            // Only a sync that the core is already following has to be answered.
            let is_next =
                |last: Option<u64>| last.is_some_and(|at| SYNCED.contains(&(now.cycle - at)));
            let is_followed = self
                .pulse
                .zip(self.edge)
                .is_some_and(|(p, e)| p >= e && p <= e + LAG);
            if is_next(self.edge) && is_followed {
                self.owed = Some(now.cycle + LAG);
                let bin = match polarity == Some(true) {
                    true => Field::PositiveSync,
                    false => Field::NegativeSync,
                };
                now.hits.hit(Point::Field, bin as usize);
            }
            (self.stirred, self.edge) = (now.cycle, Some(now.cycle));
        }
        if now.turns(Flag::VRetrace, true) {
            self.begin_pulse(now, is_running)?;
        }
        let last = self.pulse.unwrap_or(0);
        if now.shows(Flag::VRetrace) && self.pulse.is_some() && now.has_reached(last + 1) {
            now.require_level(
                Rule::VRETRACE,
                Flag::VRetrace,
                Some(false),
                "for a second clock",
            )?;
        }
        let is_unanswered = self.owed.is_some_and(|by| now.has_reached(by));
        now.require(Rule::VRETRACE, !is_unanswered, || {
            "vretrace_o does not follow the leading edge of vsync_i".into()
        })?;
        let deadline = last.max(self.stirred + LAG) + FREE.end() + 1;
        let is_overdue = polarity.is_some() && now.has_reached(deadline);
        now.require(Rule::VRETRACE, !is_overdue, || {
            "with no sync, vretrace_o is over 2 % slower than 30 Hz".into()
        })
    }

    fn begin_pulse(&mut self, now: &mut Moment, is_running: bool) -> Progress {
        self.owed = None;
        if is_running && now.bit(HPCOFF) == Some(false) {
            for (which, address) in CORRECTIONS.into_iter().enumerate() {
                if let Some(value @ (..0x40 | 0xC0..)) = now.registers.byte(address).whole() {
                    now.hits
                        .cross(Point::Correction, [which, usize::from(value >> 7)]);
                }
            }
        }
        let last = self.pulse.replace(now.cycle);
        let Some(last) = last.filter(|_| now.cycle > self.stirred + LAG) else {
            return Ok(());
        };
        now.hits.hit(Point::Field, Field::FreeRun as usize);
        now.require(Rule::VRETRACE, now.cycle - last >= *FREE.start(), || {
            format!(
                "vretrace_o comes {} clocks after the last, with no sync",
                now.cycle - last
            )
        })
    }
}
