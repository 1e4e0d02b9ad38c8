//! Pulse trains, recovered from the edges seen on a pin during one field.

use std::ops::Range;

/// The true times of one signal's edges, in cycles.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edges {
    rising: Vec<f64>,
    falling: Vec<f64>,
}

impl Edges {
    pub fn note(&mut self, at: f64, before: bool, now: bool) {
        match (before, now) {
            (false, true) => self.rising.push(at),
            (true, false) => self.falling.push(at),
            _ => {}
        }
    }

    pub fn rising(&self) -> &[f64] {
        &self.rising
    }

    /// The starts of the pulses among `cycles`, without equalising pulses and other narrow ones.
    pub fn pulses(&self, cycles: &Range<u64>) -> Vec<f64> {
        let (leading, trailing) = match self.is_mostly_high(cycles) {
            true => (&self.falling, &self.rising),
            false => (&self.rising, &self.falling),
        };
        let width = |start: &f64| {
            let end = trailing.get(trailing.partition_point(|end| end < start));
            end.map(|end| end - start)
        };
        let mut widths: Vec<f64> = leading.iter().filter_map(width).collect();
        widths.sort_by(f64::total_cmp);
        // Half the pulses may be narrow, so the usual width is not the median.
        let usual = widths.get(widths.len() * 3 / 4).copied().unwrap_or(0.0);
        let is_wide = |start: &f64| width(start).is_none_or(|width| width + 1.0 > 0.75 * usual);
        leading.iter().copied().filter(is_wide).collect()
    }

    fn is_mostly_high(&self, cycles: &Range<u64>) -> bool {
        let (length, end) = ((cycles.end - cycles.start) as f64, cycles.end as f64);
        let first = |edges: &[f64]| edges.first().copied().unwrap_or(end);
        let starts_high = first(&self.falling) < first(&self.rising);
        let time_left = |edges: &[f64]| edges.iter().map(|edge| end - edge).sum::<f64>();
        let from_start = if starts_high { length } else { 0.0 };
        2.0 * (from_start + time_left(&self.rising) - time_left(&self.falling)) > length
    }
}

/// The starts of a signal's periods, in cycles.
pub(crate) struct Train {
    pub starts: Vec<f64>,
    pub period: f64,
}

impl Train {
    /// The train through `edges`, without any that come early. A lone edge repeats every `lone` cycles.
    pub fn new(edges: &[f64], lone: f64) -> Option<Self> {
        let mut gaps: Vec<f64> = edges.windows(2).map(|w| w[1] - w[0]).collect();
        gaps.sort_by(f64::total_cmp);
        let usual = gaps.get(gaps.len() / 2).copied().unwrap_or(lone);
        // The mean keeps the fraction of a cycle that each single gap has lost.
        gaps.retain(|gap| (gap / usual - 1.0).abs() < 0.25);
        let period = match gaps.len() {
            0 => usual,
            count => gaps.iter().sum::<f64>() / count as f64,
        };
        let mut starts = edges.to_vec();
        starts.dedup_by(|next, kept| *next - *kept < 0.75 * period);
        (!starts.is_empty()).then_some(Self { starts, period })
    }

    /// The start of the period that holds `time`. The train is carried on over gaps and past its ends.
    pub fn start_of(&self, time: f64) -> f64 {
        let index = self.starts.partition_point(|&start| start <= time);
        let known = self.starts[index.saturating_sub(1)];
        known + ((time - known) / self.period).floor() * self.period
    }

    /// How far through its period `time` is, from 0 to 1.
    pub fn phase(&self, time: f64) -> f64 {
        (time - self.start_of(time)) / self.period
    }
}
