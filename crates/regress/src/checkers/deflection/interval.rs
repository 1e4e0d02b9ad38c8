//! Tells which real source a vertical interval comes from, by its sync edges alone.
//!
//! All times are in lines from the last edge that was in its place.

use std::ops::{Range, RangeInclusive};

use crate::coverage::Source;

/// The active picture begins this long after vertical sync does.
pub(super) const HIDDEN_LINES: f64 = 17.0;
/// Two edges as near as this are in one place.
pub(super) const SAME: f64 = 1e-4;
/// From the start of vertical sync: equalising pulses, and the first edge after a head switch.
const EQUALISED: Range<f64> = -3.6..6.6;
const SWITCHED: Range<f64> = -7.1..-5.4;
/// The line of 480i, and 12 µs, in clocks.
const LINE_OF_480I: RangeInclusive<f64> = 759.0..=766.0;
const GREATEST_STEP: f64 = 144.1;
const MOST_MISSING: usize = 12;
const MOST_PROTECTED: usize = 10;
/// Where in a line an extra pulse may begin, and the widest pulse that XOR sync may invert.
const EXTRA: Range<f64> = 0.05..0.9;
const WIDEST: f64 = 0.25;

pub(super) struct Interval {
    /// The leading edges of `hsync_i`, up to the first line of the picture.
    pub edges: Vec<f64>,
    /// The pulse of `vsync_i`.
    pub vsync: Range<f64>,
}

impl Interval {
    /// The source, if it is one that the specification lists. `line` is in clocks.
    pub fn source(mut self, line: f64) -> Option<Source> {
        let step = self.take_out_head_switch(line)?;
        let (missing, extra) = self.faults()?;
        let (start, end) = (self.vsync.start, self.vsync.end);
        let is_in_vsync = |at: &f64| (start - SAME..=end + SAME).contains(at);
        let is_equalising =
            |at: &f64| is_same(at.fract(), 0.5) && EQUALISED.contains(&(at - start));
        let (halves, extra): (Vec<_>, Vec<_>) = extra.into_iter().partition(is_equalising);

        if let Some(source) = step {
            return (missing.is_empty() && extra.is_empty()).then_some(source);
        }
        let (Some(&first), Some(&last)) = (missing.first(), missing.last()) else {
            let mut lines = Vec::from_iter(extra.iter().map(|at| at.floor()));
            lines.dedup();
            let is_listed = |at: &f64| *at >= start && EXTRA.contains(&at.fract());
            let source = match extra.iter().all(is_in_vsync) {
                true => Source::Serrated,
                false => Source::CopyProtection,
            };
            return (lines.len() <= MOST_PROTECTED && extra.iter().all(is_listed))
                .then_some(source);
        };

        // Vertical sync that begins in mid-line makes an edge of its own in AND and XOR sync.
        let is_one_gap = last - first < missing.len() as f64 && missing.len() <= MOST_MISSING;
        if !is_one_gap
            || first - start < EQUALISED.start
            || !halves.iter().all(|&at| is_same(at, start))
        {
            return None;
        }
        let fills_vsync =
            missing.iter().all(is_in_vsync) && first <= start + 1.0 + SAME && last > end - 1.0;
        let is_inverted = |(at, line): (&f64, &f64)| (0.0..WIDEST).contains(&(at - line));
        let is_xor = extra.len() <= missing.len() && extra.iter().zip(&missing).all(is_inverted);
        match (extra.is_empty(), fills_vsync) {
            (true, true) if last > end - 1.0 + SAME => Some(Source::And),
            (true, _) => halves.is_empty().then_some(Source::Missing),
            (false, _) => (fills_vsync && is_xor).then_some(Source::Xor),
        }
    }

    /// Moves everything back by the step of a head switch, if there is one, and says which way it went.
    fn take_out_head_switch(&mut self, line: f64) -> Option<Option<Source>> {
        let first = *self.edges.first()?;
        if !SWITCHED.contains(&(first - self.vsync.start)) {
            return Some(None);
        }
        let step = first - 1.0;
        if !LINE_OF_480I.contains(&line) || step.abs() * line > GREATEST_STEP {
            return None;
        }
        self.edges.iter_mut().for_each(|at| *at -= step);
        self.vsync = self.vsync.start - step..self.vsync.end - step;
        Some(Some(match step < 0.0 {
            true => Source::EarlySwitch,
            false => Source::LateSwitch,
        }))
    }

    /// The lines with no edge at their start, and the edges that start no line, if the sync is back
    /// in its place as the picture begins.
    fn faults(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        let last = (self.vsync.start + HIDDEN_LINES + SAME).floor();
        let has_edge = |line: &f64| self.edges.iter().any(|&at| is_same(at, *line));
        let lines = (1..=last as u32).map(f64::from);
        let extra = self.edges.iter().filter(|at| !is_same(**at, at.round()));
        let faults = (
            lines.filter(|line| !has_edge(line)).collect(),
            extra.copied().collect(),
        );
        is_same(*self.edges.last()?, last).then_some(faults)
    }
}

fn is_same(a: f64, b: f64) -> bool {
    (a - b).abs() <= SAME
}
