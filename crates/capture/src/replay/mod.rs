//! A capture played to the core: the controller as recorded, the core in the target's place.

mod play;
mod script;

use std::collections::BTreeSet;

use lm12xx_bench::{Outcome, Time};
use lm12xx_model::{Chip, Pin};

use crate::capture::{Cell, Frame};
use crate::error::Result;
use crate::{Capture, Mode};

/// How a file is read and replayed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// SCL's channel, if its name does not say so.
    pub scl: Option<String>,
    /// SDA's channel, if its name does not say so.
    pub sda: Option<String>,
    /// Other pins, each with a channel, `!` and a channel, `low`, `high` or `float`.
    pub pins: Vec<(Pin, String)>,
    /// The recorded device whose transfers go to the core. Without one, the recording is of the
    /// chip itself, and the core must answer as it did.
    pub target: Option<u8>,
    /// In hertz, in place of what the file says or its edges show.
    pub sample_rate: Option<u64>,
    /// Stretches with no edge are shortened to this.
    pub max_idle: Option<Time>,
}

/// A capture that is ready to play to one chip.
#[derive(Debug)]
pub struct Replay<'a> {
    capture: &'a Capture,
    chip: Chip,
    target: Option<u8>,
    frames: Vec<Frame>,
}

/// How a replay went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Played {
    /// The run. Its `checks` are the core's answers that were compared.
    pub outcome: Outcome,
    /// The transfers whose address the core acknowledged.
    pub reached: u64,
    /// Where the bus did not go as recorded, without that being a failure.
    pub warnings: Vec<String>,
}

/// What the bench puts on SDA in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Drive {
    Recorded,
    /// A bit of the chip's address, in place of the recorded target's.
    Address(bool),
    /// Nothing: the core acknowledges.
    Acknowledge,
    /// Nothing: the core sends a bit.
    ReadBit,
}

impl Drive {
    fn level(self, recorded: bool) -> bool {
        match self {
            Self::Recorded => recorded,
            Self::Address(level) => level,
            Self::Acknowledge | Self::ReadBit => true,
        }
    }

    fn is_answer(self) -> bool {
        matches!(self, Self::Acknowledge | Self::ReadBit)
    }
}

impl<'a> Replay<'a> {
    /// Finds the transfers. It is an error if there are none, or none to the target.
    pub fn new(capture: &'a Capture, chip: Chip, options: &ReplayOptions) -> Result<Self> {
        let replay = Self {
            capture,
            chip,
            target: options.target,
            frames: capture.frames(),
        };
        let addresses = replay.addresses();
        if addresses.is_empty() {
            let [(_, scl), (_, sda), ..] = capture.channels() else {
                unreachable!("a capture has SCL and SDA");
            };
            let mut cause = format!(
                "there is no I²C traffic with SCL on {scl} and SDA on {sda}, so there is nothing to check"
            );
            let warnings = capture.warnings().iter().cloned();
            let violations = capture.violations(Mode::Fast);
            for remark in warnings.chain(violations.iter().map(ToString::to_string)) {
                cause += &format!("\n  {remark}");
            }
            return Err(capture.error(cause));
        }
        match options.target {
            Some(target) if !addresses.contains(&target) => {
                let list: Vec<_> = addresses.iter().map(|it| format!("0x{it:02X}")).collect();
                Err(capture.error(format!(
                    "no transfer goes to 0x{target:02X}, so there is nothing to check. \
                     The 7-bit addresses in the capture are {}",
                    list.join(", ")
                )))
            }
            _ => Ok(replay),
        }
    }

    /// The 7-bit addresses that the recorded controller called.
    pub fn addresses(&self) -> BTreeSet<u8> {
        let called = self.frames.iter().filter_map(Frame::address);
        called.map(|(address, _)| address).collect()
    }

    fn is_for_the_core(&self, frame: &Frame) -> bool {
        let is_ours = |(to, _)| to == self.chip.address() || Some(to) == self.target;
        frame.address().is_some_and(is_ours)
    }

    /// Each cell of a frame, with what the bench drives in it.
    fn drives<'f>(&self, frame: &'f Frame) -> impl Iterator<Item = (&'f Cell, Drive)> + use<'f> {
        let is_read = frame.address().is_some_and(|(_, is_read)| is_read);
        // The low before a STOP is the controller's, in whoever's slot it comes.
        let whole = frame.whole_cells().len();
        let mut is_ours = self.is_for_the_core(frame);
        let address = self.chip.address();
        let is_moved = frame.address().is_some_and(|(to, _)| to != address);
        frame.cells.iter().enumerate().map(move |(index, cell)| {
            let drive = match (index / 9, index % 9) {
                _ if !is_ours || index >= whole => Drive::Recorded,
                (0, ..=6) if is_moved => Drive::Address(address >> (6 - index) & 1 == 1),
                (1.., ..8) if is_read => Drive::ReadBit,
                (1.., 8) if is_read => {
                    is_ours = !cell.level;
                    Drive::Recorded
                }
                (_, 8) => Drive::Acknowledge,
                _ => Drive::Recorded,
            };
            (cell, drive)
        })
    }
}
