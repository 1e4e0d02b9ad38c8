//! The limits of `hdrive_o`: off when told, never a wild line, and a soft start to half duty.

use lm12xx_bench::Progress;
use lm12xx_model::Flag;

use super::mode::{LONGEST_LINE, Mode, SHORTEST_LINE};
use crate::check::facts::Bit;
use crate::check::moment::{Held, Level, Moment, any};
use crate::check::rule::Rule;
use crate::coverage::Point;

pub(super) const HOFF: Bit = Bit(0x42, 5);
/// The time allowed to finish a line when stopping, and to find one when starting.
const CYCLES_TO_STOP: u64 = 2 * LONGEST_LINE;
const CYCLES_TO_START: u64 = 4 * LONGEST_LINE;
/// The soft start takes 60 ± 4 lines. No ramp of that length is near half duty by the first count.
const STILL_STARTING: u64 = 50;
const FULLY_STARTED: u64 = 66;

pub(super) struct Drive {
    is_stopped: Held<Level>,
    mode: Option<Mode>,
    /// Whether the pulses counted are known to be the first since the drive stood still.
    is_from_rest: bool,
    pulses: u64,
    fall: u64,
    /// The last rise, and the mode at it.
    rise: Option<(u64, Option<Mode>)>,
    last_line: u64,
}

impl Drive {
    pub fn new() -> Self {
        Self {
            is_stopped: Held {
                value: Some(true),
                since: 0,
            },
            mode: None,
            is_from_rest: true,
            pulses: 0,
            fall: 0,
            rise: None,
            last_line: 0,
        }
    }

    /// Says whether the drive is known to be running.
    pub fn look(&mut self, now: &mut Moment, mode: Option<Mode>, xray: Level) -> Progress<bool> {
        let is_stopped = any([now.bit(HOFF), xray]);
        if self.is_stopped.follow(now, is_stopped) {
            (self.pulses, self.rise) = (0, None);
        }
        if std::mem::replace(&mut self.mode, mode) != mode && is_stopped != Some(true) {
            // A change of mode may start the drive softly again.
            (self.pulses, self.is_from_rest) = (0, false);
        }
        if now.turns(Flag::HDrive, false) {
            self.fall = now.cycle;
        }
        let since = self.is_stopped.since;
        if is_stopped != Some(false) {
            self.is_from_rest &= now.shows(Flag::HDrive);
            // `since` is 0 if it has not run since the reset.
            if is_stopped == Some(true) && (since == 0 || now.has_reached(since + CYCLES_TO_STOP)) {
                self.is_from_rest = true;
                now.require_level(Rule::DRIVE_OFF, Flag::HDrive, Some(true), "with HOFF=1")?;
            }
            return Ok(false);
        }
        let deadline = self.rise.map_or(since + CYCLES_TO_START, |(rise, then)| {
            rise + Mode::longest(then.filter(|_| then == mode)) + 1
        });
        let is_overdue = now.has_reached(deadline);
        now.require(Rule::DRIVE_PERIOD, !is_overdue, || match self.rise {
            Some((rise, _)) => format!("a line of hdrive_o passes {} clocks", now.cycle - rise - 1),
            None => "hdrive_o has not started".into(),
        })?;
        if now.turns(Flag::HDrive, true) {
            self.end_pulse(now, mode)?;
            now.has_reached(now.cycle + Mode::longest(mode) + 1);
        }
        Ok(true)
    }

    fn end_pulse(&mut self, now: &mut Moment, mode: Option<Mode>) -> Progress {
        let low = now.cycle - self.fall;
        self.pulses += 1;
        let Some((rise, then)) = self.rise.replace((now.cycle, mode)) else {
            let is_soft = !self.is_from_rest || low * 10 < Mode::longest(mode);
            return now.require(Rule::DRIVE_DUTY, is_soft, || {
                format!("the first pulse of hdrive_o is {low} clocks, over 10 % of a line")
            });
        };
        let (line, mode) = (now.cycle - rise, mode.filter(|_| mode == then));
        let shortest = mode.map_or(SHORTEST_LINE, |mode| mode.line() * 7 / 8);
        now.require(Rule::DRIVE_PERIOD, line >= shortest, || {
            format!("a line of hdrive_o is {line} clocks, and {shortest} is the least allowed")
        })?;
        let is_steady = std::mem::replace(&mut self.last_line, line).abs_diff(line) <= 2;
        let Some(mode) = mode.filter(|_| is_steady) else {
            return Ok(());
        };
        let allowed = match self.pulses {
            ..=STILL_STARTING if self.is_from_rest => 0.0..=48.0,
            FULLY_STARTED.. => 48.0..=52.0,
            _ => 0.0..=52.0,
        };
        let has_started = self.is_from_rest && self.pulses == FULLY_STARTED;
        now.hits.hit_if(has_started, Point::SoftStart, mode.0);
        let duty = 100.0 * low as f64 / line as f64;
        now.require(Rule::DRIVE_DUTY, allowed.contains(&duty), || {
            format!(
                "hdrive_o is low for {duty:.1} % of line {} of its run",
                self.pulses
            )
        })
    }
}
