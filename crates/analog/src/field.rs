//! One field of a run: its timing, and the codes in force through it.

use std::ops::Range;

use lm12xx_model::{Chip, Flag, Outputs};

use crate::pulses::Edges;

/// What happened from one vertical retrace to the next.
#[derive(Clone, Debug)]
pub struct Field {
    pub(crate) chip: Chip,
    pub(crate) cycles: Range<u64>,
    /// The outputs from each cycle on; the first entry is at the field's start.
    pub(crate) changes: Vec<(u64, Outputs)>,
    pub(crate) hsync: Edges,
    pub(crate) vsync: Edges,
    pub(crate) flyback: Edges,
    pub(crate) drive: Edges,
}

impl Field {
    pub(crate) fn new(chip: Chip, cycle: u64, outputs: Outputs) -> Self {
        Self {
            chip,
            cycles: cycle..cycle,
            changes: vec![(cycle, outputs)],
            hsync: Edges::default(),
            vsync: Edges::default(),
            flyback: Edges::default(),
            drive: Edges::default(),
        }
    }

    /// The cycles that it covers.
    pub fn cycles(&self) -> Range<u64> {
        self.cycles.clone()
    }

    /// The number of lines that the beam drew.
    pub fn lines(&self) -> usize {
        self.retraces().len()
    }

    /// Whether it had both syncs. Without them an LM1229 still scans, but there is no video.
    pub fn has_video(&self) -> bool {
        let has_pulses = |sync: &Edges| !sync.pulses(&self.cycles).is_empty();
        has_pulses(&self.hsync) && has_pulses(&self.vsync)
    }

    /// Whether an LM1229 was out of horizontal lock at any time in it.
    pub fn unlocked(&self) -> bool {
        let mut outputs = self.changes.iter().map(|(_, outputs)| outputs);
        self.chip == Chip::Lm1229 && outputs.any(|outputs| !outputs.flag(Flag::HLock))
    }

    /// The cycles at which the beam flew back. With no flyback pulses, the drive stands in for them.
    pub(crate) fn retraces(&self) -> Vec<u64> {
        match self.flyback.pulses(&self.cycles) {
            none if none.is_empty() => self.drive.rising().to_vec(),
            pulses => pulses,
        }
    }
}
