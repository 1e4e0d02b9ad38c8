//! What the pins did from the first sync pulse of a trial.

use lm12xx_bench::Spread;

use crate::Mode;
use crate::edges::Edges;
use crate::trial::{ALLOWED_LINES, Source};

/// How many settled lines give the mean phase and the jitter.
pub(crate) const SETTLED_LINES: f64 = 64.0;

/// One acquisition. Times are in the source's lines, from its first pulse.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transient {
    /// The source's rate.
    pub hz: f64,
    /// When `hlock_o` rose, if it did so once and stayed while the source ran.
    pub lock: Option<f64>,
    /// Each flyback's time, and how many clocks after sync it came.
    pub phases: Vec<(f64, f64)>,
    /// Each drive line's end, and by how many per cent it was longer than the free-running one.
    pub lengths: Vec<(f64, f64)>,
    /// How long `hlock_o` outlasted the last pulse.
    pub(crate) unlock: Option<f64>,
}

impl Transient {
    pub(crate) fn new(mode: Mode, source: Source, edges: &Edges) -> Self {
        let sync = &edges.sync.rises;
        let (first, last) = (sync[0], sync[sync.len() - 1]);
        let lines = |cycle: f64| (cycle - first) / source.line();
        let fall = edges.lock.falls.first().copied();
        let held = fall.is_none_or(|fall| fall > last);
        let excess = |length: f64| (length / mode.line - 1.0) * 100.0;
        Self {
            hz: source.hz,
            lock: match edges.lock.rises[..] {
                [rise] if rise > first && held => Some(lines(rise)),
                _ => None,
            },
            phases: edges.phases().map(|(at, late)| (lines(at), late)).collect(),
            lengths: edges
                .lines(mode.line)
                .map(|(at, length)| (lines(at), excess(length)))
                .collect(),
            unlock: fall.filter(|_| held).map(|fall| lines(fall) - lines(last)),
        }
    }

    pub(crate) fn locked_in_time(&self) -> bool {
        self.lock.is_some_and(|lock| lock <= ALLOWED_LINES)
    }

    /// The mean phase and its spread, in clocks, from the moment by which it must have settled.
    pub(crate) fn settled(&self) -> Option<(f64, f64)> {
        let from = self.lock? + ALLOWED_LINES;
        let window = from..from + SETTLED_LINES;
        let inside = self.phases.iter().filter(|(at, _)| window.contains(at));
        let phases: Spread = inside.map(|&(_, late)| late).collect();
        // One flyback a line, give or take the window's ends.
        ((phases.count as f64 - SETTLED_LINES).abs() <= 1.0)
            .then(|| (phases.mean, phases.peak_to_peak()))
    }

    /// The time of the last flyback that was more than `clocks` from sync.
    pub(crate) fn last_off_by(&self, clocks: f64) -> Option<f64> {
        self.settled()?;
        let off = self.phases.iter().rfind(|(_, late)| late.abs() > clocks);
        Some(off.map_or(0.0, |&(at, _)| at))
    }

    pub(crate) fn worst_line(&self) -> Option<f64> {
        self.lengths
            .iter()
            .map(|(_, excess)| excess.abs())
            .reduce(f64::max)
    }
}
