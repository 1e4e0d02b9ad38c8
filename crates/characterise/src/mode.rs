//! The LM1229's scan modes.

use lm12xx_model::CLOCK_HZ;

/// A setting of the FREQ pins.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// The datasheet's free-running rate.
    pub khz: f64,
    /// The line rate of the format that the mode is for.
    pub format_hz: f64,
    /// The free-running line in clocks.
    pub(crate) line: f64,
    /// FREQ1 and FREQ2, as a scenario writes them.
    pub(crate) pins: [&'static str; 2],
}

impl Mode {
    /// All seven, slowest first.
    pub const ALL: [Self; 7] = [
        Self::new(15.7, 15_734.0, 763.0, ["float", "float"]),
        Self::new(28.1, 28_100.0, 427.0, ["0", "0"]),
        Self::new(31.4, 31_468.0, 382.0, ["0", "float"]),
        Self::new(33.8, 33_750.0, 355.0, ["0", "1"]),
        Self::new(37.9, 37_900.0, 317.0, ["1", "0"]),
        Self::new(45.1, 45_000.0, 266.0, ["1", "float"]),
        Self::new(48.0, 48_077.0, 250.0, ["1", "1"]),
    ];

    const fn new(khz: f64, format_hz: f64, line: f64, pins: [&'static str; 2]) -> Self {
        Self {
            khz,
            format_hz,
            line,
            pins,
        }
    }

    /// The rate that is `percent` above the free-running one.
    pub(crate) fn hz_off_by(&self, percent: f64) -> f64 {
        CLOCK_HZ as f64 / self.line * (1.0 + percent / 100.0)
    }
}
