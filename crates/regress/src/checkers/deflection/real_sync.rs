//! Real sources: HLOCK must last through a vertical interval, and the picture keep its place.
//!
//! An interval is judged as it ends, and only if it has turned out to be of a listed source.

use lm12xx_bench::Progress;
use lm12xx_model::{Flag, Pin};

use super::interval::{HIDDEN_LINES, Interval, SAME};
use super::mode::Mode;
use super::picture::{self, Picture};
use super::retrace::{SYNCED, VPOL};
use super::stage::DrivenLine;
use super::sync::{CAPTURE, HPOL, LINES_TO_LOCK};
use super::train::EQPRM;
use crate::checkers::moment::{Held, Moment};

/// The latest that vertical sync may begin, in lines after the last edge that was in its place.
const LATEST_VSYNC: f64 = 8.5;
/// More than any listed source has in an interval.
const MOST_EDGES: usize = 256;

#[derive(Default)]
pub(super) struct RealSync {
    /// The mode, HPOL and VPOL, while EQPRM is 1.
    setting: Held<Option<(Mode, bool, bool)>>,
    /// The last edge that was in its place, the line, and how many in a row have been that long.
    edge: f64,
    line: f64,
    clean_lines: u64,
    /// The first cycle since that edge in which HLOCK was 0.
    unlocked: Option<u64>,
    was_locked: bool,
    /// The edges since then, if they may be of a vertical interval.
    interval: Vec<f64>,
    /// The last three starts of vertical sync, the latest first, and its last end.
    vsyncs: [f64; 3],
    vsync_end: f64,
    picture: Picture,
}

impl RealSync {
    /// `upset` and `line` are the stage's, and `upset` is `None` unless the drive is running.
    pub fn look(
        &mut self,
        now: &mut Moment,
        mode: Option<Mode>,
        (upset, line): (Option<u64>, Option<DrivenLine>),
    ) -> Progress {
        let setting = (|| Some((mode?, now.bit(HPOL)?, now.bit(VPOL)?)))();
        let setting = setting.filter(|_| now.bit(EQPRM) == Some(true));
        if self.setting.follow(now, setting) {
            self.interval.clear();
            self.start_anew(now, now.cycle as f64);
        }
        let Some((mode, hpol, vpol)) = setting else {
            return Ok(());
        };
        if now.has_become(Pin::VSync, vpol) {
            self.vsyncs = [now.edge_of(Pin::VSync), self.vsyncs[0], self.vsyncs[1]];
        } else if now.has_changed(Pin::VSync) {
            self.vsync_end = now.edge_of(Pin::VSync);
        }
        if !now.shows(Flag::HLock) {
            self.unlocked.get_or_insert(now.cycle);
        }
        self.picture.follow(now, upset);
        if now.has_become(Pin::HSync, hpol) {
            self.take_edge(now, mode);
        }
        if !self.interval.is_empty() {
            let is_over =
                now.has_reached(self.end_of_interval()) || self.interval.len() > MOST_EDGES;
            return if is_over {
                self.judge_interval(now)
            } else {
                Ok(())
            };
        }
        match line.map(|line| line.landing() - self.edge) {
            // The line's own pulse has come, and at most one since.
            Some(late) if (-1.5..0.5).contains(&(late / self.line)) => {
                let lines = (late / self.line).round();
                let (start, late) = (self.edge + lines * self.line, late - lines * self.line);
                self.picture.add(now, start, late, self.clean_lines)
            }
            _ => Ok(()),
        }
    }

    fn take_edge(&mut self, now: &Moment, mode: Mode) {
        let edge = now.edge_of(Pin::HSync);
        let is_in_place = ((edge - self.edge) / self.line - 1.0).abs() <= SAME;
        let is_in_range = (mode.line() as f64 / self.line - 1.0).abs() <= CAPTURE;
        if is_in_place && self.interval.is_empty() {
            self.accept(now, edge, self.clean_lines + 1);
        } else if self.clean_lines >= LINES_TO_LOCK && self.was_locked && is_in_range {
            self.interval.push(edge);
        } else {
            self.line = edge - self.edge;
            self.start_anew(now, edge);
        }
    }

    fn accept(&mut self, now: &Moment, edge: f64, clean_lines: u64) {
        (self.edge, self.clean_lines) = (edge, clean_lines);
        (self.was_locked, self.unlocked) = (now.shows(Flag::HLock), None);
    }

    /// After sync of no listed source, the loops have their full time to lock and to settle.
    fn start_anew(&mut self, now: &Moment, edge: f64) {
        self.accept(now, edge, 0);
        self.picture.unsettle(2 * LINES_TO_LOCK);
    }

    /// The cycle by which the picture's first line has begun, or vertical sync should have.
    fn end_of_interval(&self) -> u64 {
        let end = match self.vsyncs[0] + HIDDEN_LINES * self.line > self.edge {
            true => self.vsyncs[0] + (HIDDEN_LINES + 0.25) * self.line,
            false => self.edge + LATEST_VSYNC * self.line,
        };
        end as u64
    }

    fn judge_interval(&mut self, now: &mut Moment) -> Progress {
        let (edges, [vsync, last, before]) = (std::mem::take(&mut self.interval), self.vsyncs);
        let in_lines = |time: f64| (time - self.edge) / self.line;
        let interval = Interval {
            edges: edges.iter().copied().map(in_lines).collect(),
            vsync: in_lines(vsync)..in_lines(self.vsync_end),
        };
        let has_vsync = [vsync - last, last - before]
            .iter()
            .all(|&field| SYNCED.contains(&(field as u64)))
            && interval.vsync.start + HIDDEN_LINES >= 1.0
            && !interval.vsync.is_empty();
        let source = has_vsync.then(|| interval.source(self.line)).flatten();
        let (edge, unlocked) = (edges[edges.len() - 1], self.unlocked);
        let Some(source) = source else {
            self.start_anew(now, edge);
            return Ok(());
        };
        let is_second_field = ((edge - vsync) / self.line + 0.25).fract() > 0.5;
        let top = vsync + (HIDDEN_LINES - SAME) * self.line;
        self.picture.begin(source, is_second_field, top);
        self.accept(now, edge, 0);

        let (check, excuses, name) = picture::terms_of(source);
        let holds = unlocked.is_none() || now.excuses(excuses) || now.excuses(&["lock"]);
        now.require(check, holds, || {
            let lines = (unlocked.unwrap_or(0) as f64 - vsync) / self.line;
            format!("with {name}, hlock_o fell {lines:.1} lines after vertical sync began")
        })
    }
}
