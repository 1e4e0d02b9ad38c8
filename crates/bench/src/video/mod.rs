//! Real video sources: a format, the way that it carries its sync, and its faults.

mod format;
mod pulses;
mod source;

use lm12xx_model::{Inputs, Pin};

pub use format::Format;
pub(crate) use pulses::FIRST_PROTECTED_LINE;
pub(crate) use source::{Event, VideoSource};

use crate::Time;
use crate::time::{TICKS_PER_PS, TICKS_PER_SECOND};

/// An `offset` that doubles the rate.
pub(crate) const WHOLE_RATE: i32 = 100_000;

/// What `hsync_i` carries. `vsync_i` has the vertical sync alone in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyncKind {
    /// Line pulses alone.
    Separate,
    /// The format's own composite sync, with its broad and equalising pulses.
    Composite,
    /// The AND of active-low syncs, which has no edge during vertical sync.
    And,
    /// Their XOR, which inverts the line pulses during vertical sync.
    Xor,
}

impl SyncKind {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Separate, Self::Composite, Self::And, Self::Xor];

    /// Its word in a scenario.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Separate => "separate",
            Self::Composite => "composite",
            Self::And => "and",
            Self::Xor => "xor",
        }
    }
}

/// The settings of a `video` step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Video {
    /// The timing.
    pub format: &'static Format,
    /// What `hsync_i` carries.
    pub sync: SyncKind,
    /// How many lines of each field have no pulses.
    pub missing: u32,
    /// How many lines after the start of vertical sync the first of them comes.
    pub missing_at: u32,
    /// How many lines of each field carry copy-protection pulses.
    pub protected: u32,
    /// How much later everything comes after each field's head switch.
    pub head_switch_ns: i32,
    /// Whether both pins rest high and pulse low.
    pub negative: bool,
    /// The time to the first vertical sync. Without it a running source keeps its phase.
    pub delay: Option<Time>,
    /// How much faster than the format it runs, in thousandths of a per cent.
    pub offset: i32,
}

/// The true start of one of a [`Video`]'s lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// When its sync pulse begins, or would.
    pub start: Time,
    /// The source's format.
    pub format: &'static Format,
    /// Half-lines since vertical sync began. It is odd in the second field of a frame.
    pub half_lines: u32,
    /// The row of the frame that it draws, if it is in the active picture.
    pub row: Option<u32>,
    /// Whether its pulses are left out.
    pub missing: bool,
    /// Whether it comes between a head switch and the next vertical sync.
    pub switched: bool,
}

impl Video {
    /// Separate, positive sync with no fault.
    pub const fn new(format: &'static Format) -> Self {
        Self {
            format,
            sync: SyncKind::Separate,
            missing: 0,
            missing_at: 0,
            protected: 0,
            head_switch_ns: 0,
            negative: false,
            delay: None,
            offset: 0,
        }
    }

    /// The length of a line.
    pub fn line(&self) -> Time {
        self.pixels(self.format.line_pixels.into())
    }

    /// The length of a field, with its head switch.
    pub fn field(&self) -> Time {
        let pixels = self.format.half_lines() * self.format.line_pixels / 2;
        let plain = self.pixels(pixels.into());
        Time(plain.0.saturating_add_signed(self.head_switch_ticks()))
    }

    /// `pins`, with the FREQ pins set for the format.
    pub fn pins(&self, pins: Inputs) -> Inputs {
        let [freq1, freq2] = self.format.mode().freq;
        pins.with(Pin::Freq1, freq1).with(Pin::Freq2, freq2)
    }

    /// The length of `count` pixels, rounded only once, so that nothing drifts.
    fn pixels(&self, count: u64) -> Time {
        let (hz, divisor) = self.format.pixel_hz;
        let rate = WHOLE_RATE.saturating_add(self.offset).max(1);
        let ticks = u128::from(count) * u128::from(TICKS_PER_SECOND * divisor) * WHOLE_RATE as u128;
        Time((ticks / (u128::from(hz) * rate as u128)) as u64)
    }

    fn head_switch_ticks(&self) -> i64 {
        i64::from(self.head_switch_ns) * 1000 * TICKS_PER_PS as i64
    }
}
