//! The mean and the scatter of measurements, in constant memory.

/// A running summary of some values. With none, every figure is 0.
///
/// ```
/// let spread: lm12xx_bench::Spread = [9.0, 11.0, 9.0, 11.0].into_iter().collect();
/// assert_eq!((spread.mean, spread.peak_to_peak(), spread.rms()), (10.0, 2.0, 1.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// How many there were.
    pub count: u64,
    /// Their mean.
    pub mean: f64,
    /// The least.
    pub min: f64,
    /// The greatest.
    pub max: f64,
    /// The sum of the squared distances from the mean, kept by Welford's method.
    squares: f64,
}

impl Spread {
    /// Takes in one value.
    pub fn add(&mut self, value: f64) {
        (self.min, self.max) = match self.count {
            0 => (value, value),
            _ => (self.min.min(value), self.max.max(value)),
        };
        self.count += 1;
        let distance = value - self.mean;
        self.mean += distance / self.count as f64;
        self.squares += distance * (value - self.mean);
    }

    /// The greatest less the least.
    pub fn peak_to_peak(&self) -> f64 {
        self.max - self.min
    }

    /// The root mean square of the distances from the mean.
    pub fn rms(&self) -> f64 {
        (self.squares / self.count.max(1) as f64).sqrt()
    }
}

impl FromIterator<f64> for Spread {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut spread = Self::default();
        values.into_iter().for_each(|value| spread.add(value));
        spread
    }
}
