//! Pulse trains, recovered from the edges seen on a pin during one field.

/// The edges of one signal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edges {
    rising: Vec<u64>,
    falling: Vec<u64>,
}

impl Edges {
    pub fn note(&mut self, cycle: u64, before: bool, now: bool) {
        match (before, now) {
            (false, true) => self.rising.push(cycle),
            (true, false) => self.falling.push(cycle),
            _ => {}
        }
    }

    pub fn rising(&self) -> &[u64] {
        &self.rising
    }

    /// The edges that start the pulses, of either polarity: a pulse is the level that lasts less.
    pub fn leading(&self, start: u64, end: u64) -> &[u64] {
        let (Some(rise), Some(fall)) = (self.rising.first(), self.falling.first()) else {
            return if self.rising.is_empty() {
                &self.falling
            } else {
                &self.rising
            };
        };
        let time_left = |edges: &[u64]| edges.iter().map(|edge| end - edge).sum::<u64>();
        let from_start = if fall < rise { end - start } else { 0 };
        let high = from_start + time_left(&self.rising) - time_left(&self.falling);
        if 2 * high > end - start {
            &self.falling
        } else {
            &self.rising
        }
    }
}

/// The starts of a signal's periods, in cycles.
pub(crate) struct Train {
    pub starts: Vec<f64>,
    pub period: f64,
}

impl Train {
    /// The train through `edges`, without its half-line pulses. A lone edge repeats every `lone` cycles.
    pub fn new(edges: &[u64], lone: f64) -> Option<Self> {
        let mut gaps: Vec<f64> = edges.windows(2).map(|w| (w[1] - w[0]) as f64).collect();
        gaps.sort_by(f64::total_cmp);
        let usual = gaps.get(gaps.len() / 2).copied().unwrap_or(lone);
        // The mean keeps the fraction of a cycle that each single gap has lost.
        gaps.retain(|gap| (gap / usual - 1.0).abs() < 0.25);
        let period = match gaps.len() {
            0 => usual,
            count => gaps.iter().sum::<f64>() / count as f64,
        };
        let mut starts: Vec<f64> = edges.iter().map(|&edge| edge as f64).collect();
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
