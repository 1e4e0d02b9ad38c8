//! Measures pulses at the ports, knowing nothing of the core.

use lm12xx_model::Pin;

use crate::{Sample, Signal};

/// The count, sum and extremes of some measurements, in cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistic {
    /// How many there were. If 0, the rest are 0 too.
    pub count: u64,
    /// Their sum.
    pub sum: i64,
    /// The least.
    pub min: i64,
    /// The greatest.
    pub max: i64,
}

impl Statistic {
    /// Takes in one measurement.
    pub fn add(&mut self, value: i64) {
        let (min, max) = if self.count == 0 {
            (value, value)
        } else {
            (self.min, self.max)
        };
        *self = Self {
            count: self.count + 1,
            sum: self.sum + value,
            min: min.min(value),
            max: max.max(value),
        };
    }

    /// The mean, if there was a measurement.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum as f64 / self.count as f64)
    }
}

/// What [`Bench::measure`](crate::Bench::measure) found. Only whole pulses and periods count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Readings {
    /// From each leading edge to the next.
    pub period: Statistic,
    /// From each leading edge to its trailing edge.
    pub width: Statistic,
    /// The active cycles within the whole periods.
    pub active: i64,
    /// From the reference's nearest leading edge to each of the signal's.
    pub phase: Statistic,
    /// The longest time with no leading edge, the two ends of the measurement included.
    pub longest_gap: i64,
}

/// A one-bit signal and whether it is active low.
type Pulsed = (Signal, bool);

pub(crate) struct Meter {
    signal: Pulsed,
    reference: Option<Pulsed>,
    /// Whether the signal and the reference are active.
    levels: (bool, bool),
    began: i64,
    leading: Option<i64>,
    width: i64,
    reference_edge: Option<i64>,
    /// A leading edge that waits for the reference's next, to see which is nearer.
    unmatched: Option<i64>,
    readings: Readings,
}

impl Meter {
    pub fn new(signal: Pulsed, reference: Option<Pulsed>, now: &Sample, cycle: u64) -> Self {
        let levels = (
            is_active(signal, now),
            reference.is_some_and(|r| is_active(r, now)),
        );
        let (leading, reference_edge, unmatched, readings) = Default::default();
        Self {
            signal,
            reference,
            levels,
            began: cycle as i64,
            leading,
            width: 0,
            reference_edge,
            unmatched,
            readings,
        }
    }

    /// A pulse on `hsync_i` that `is_equalising` starts no line, so no phase is taken from it.
    pub fn sample(&mut self, sample: &Sample, is_equalising: bool) {
        let now = sample.cycle as i64;
        let was = self.levels;
        self.levels = (
            is_active(self.signal, sample),
            self.reference.is_some_and(|r| is_active(r, sample)),
        );
        match (was.0, self.levels.0, self.leading) {
            (false, true, before) => {
                self.note_gap(now);
                if let Some(before) = before {
                    self.readings.period.add(now - before);
                    self.readings.active += self.width;
                }
                self.match_phase(None);
                (self.leading, self.unmatched) = (Some(now), Some(now));
            }
            (true, false, Some(leading)) => {
                self.width = now - leading;
                self.readings.width.add(self.width);
            }
            _ => {}
        }
        let is_sync = matches!(self.reference, Some((Signal::Input(Pin::HSync), _)));
        if self.levels.1 && !was.1 && !(is_sync && is_equalising) {
            self.match_phase(Some(now));
            self.reference_edge = Some(now);
        }
    }

    pub fn finish(mut self, cycle: u64) -> Readings {
        self.note_gap(cycle as i64);
        self.readings
    }

    fn note_gap(&mut self, now: i64) {
        let gap = now - self.leading.unwrap_or(self.began);
        self.readings.longest_gap = self.readings.longest_gap.max(gap);
    }

    fn match_phase(&mut self, next_reference: Option<i64>) {
        if let (Some(edge), Some(before)) = (self.unmatched.take(), self.reference_edge) {
            let nearest = next_reference.filter(|next| next - edge < edge - before);
            self.readings.phase.add(edge - nearest.unwrap_or(before));
        }
    }
}

fn is_active((signal, low): Pulsed, sample: &Sample) -> bool {
    (signal.value(sample.inputs, &sample.outputs) != 0) != low
}
