//! The LM1229's scan modes.

use lm12xx_bench::Format;
use lm12xx_model::{CLOCK_HZ, ScanMode};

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
    /// The levels of FREQ1 and FREQ2.
    pub(crate) pins: [u8; 2],
}

impl Mode {
    /// All seven, slowest first.
    pub const ALL: [Self; ScanMode::ALL.len()] = {
        let mut all = [Self::new(&ScanMode::ALL[0]); _];
        let mut index = 1;
        while index < all.len() {
            all[index] = Self::new(&ScanMode::ALL[index]);
            index += 1;
        }
        all
    };

    const fn new(mode: &ScanMode) -> Self {
        Self {
            khz: mode.free_run_hz as f64 / 1e3,
            format_hz: mode.format_hz[0] as f64,
            line: mode.clocks as f64,
            pins: mode.freq,
        }
    }

    /// The mode that takes `format`.
    pub fn of(format: &Format) -> Self {
        Self::new(format.mode())
    }

    /// The rate that is `percent` above the free-running one.
    pub(crate) fn hz_off_by(&self, percent: f64) -> f64 {
        CLOCK_HZ as f64 / self.line * (1.0 + percent / 100.0)
    }
}
