//! The LM1229's scan modes.

use crate::{Inputs, Pin};

/// A range of line rates, chosen by the FREQ pins.
///
/// ```
/// use lm12xx_model::{Inputs, Pin, ScanMode};
///
/// let mode = ScanMode::selected_by(Inputs::IDLE.with(Pin::Freq1, 0));
/// assert_eq!((mode.clocks, mode.format_hz), (382, &[31_468][..]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScanMode {
    /// The levels of FREQ1 and FREQ2 that select it: 0 low, 1 high, 2 floating.
    pub freq: [u8; 2],
    /// The clocks in a free-running line.
    pub clocks: u32,
    /// The datasheet's free-running rate.
    pub free_run_hz: u32,
    /// The line rates of the datasheet's formats, the usual one first.
    pub format_hz: &'static [u32],
}

const LOW: u8 = 0;
const HIGH: u8 = 1;
const FLOAT: u8 = 2;

impl ScanMode {
    /// Every mode, slowest first.
    pub const ALL: [Self; 7] = [
        Self::new([FLOAT, FLOAT], 763, 15_700, &[15_734]),
        Self::new([LOW, LOW], 427, 28_100, &[28_100]),
        Self::new([LOW, FLOAT], 382, 31_400, &[31_468]),
        Self::new([LOW, HIGH], 355, 33_800, &[33_750, 33_716]),
        Self::new([HIGH, LOW], 317, 37_900, &[37_900]),
        Self::new([HIGH, FLOAT], 266, 45_100, &[45_000]),
        Self::new([HIGH, HIGH], 250, 48_000, &[48_077]),
    ];

    const fn new(freq: [u8; 2], clocks: u32, free_run_hz: u32, format_hz: &'static [u32]) -> Self {
        Self {
            freq,
            clocks,
            free_run_hz,
            format_hz,
        }
    }

    /// The mode that the FREQ pins select. With FREQ1 floating, FREQ2 does not matter.
    #[inline]
    pub const fn selected_by(pins: Inputs) -> &'static Self {
        const BY_LEVELS: &[[&ScanMode; 4]; 4] = &{
            let mut modes: &[ScanMode] = &ScanMode::ALL;
            let mut table = [[&modes[0]; 4]; 4];
            while let [mode, rest @ ..] = modes {
                let row = &mut table[mode.freq[0] as usize];
                row[mode.freq[1] as usize] = mode;
                row[3] = row[FLOAT as usize];
                modes = rest;
            }
            table
        };
        BY_LEVELS[pins.get(Pin::Freq1) as usize][pins.get(Pin::Freq2) as usize]
    }
}
