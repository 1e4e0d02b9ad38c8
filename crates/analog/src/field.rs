//! One field of a run: its timing, and the codes in force through it.

use std::ops::Range;

use lm12xx_model::{Chip, Feature, Flag, Outputs};

use crate::pulses::Edges;

/// One line of a source whose format is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SourceLine {
    /// Its true start, in cycles.
    pub start: f64,
    /// How far down the active picture it is, from 0 to 1, if it is in it.
    pub down: Option<f64>,
    /// Whether the format has two fields to a frame.
    pub interlaced: bool,
}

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
    /// Empty unless the source's format is known.
    pub(crate) source: Vec<SourceLine>,
    pub(crate) first_of_frame: Option<Box<Self>>,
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
            source: Vec::new(),
            first_of_frame: None,
        }
    }

    /// The cycles that it covers.
    pub fn cycles(&self) -> Range<u64> {
        self.cycles.clone()
    }

    /// Whether its source is known to be interlaced.
    pub fn is_interlaced(&self) -> bool {
        !self.source.is_empty() && self.source.iter().all(|line| line.interlaced)
    }

    /// The fields that are drawn: this one, after the one before it if they make an interlaced frame.
    pub fn frame(&self) -> Vec<&Self> {
        self.first_of_frame
            .as_deref()
            .into_iter()
            .chain([self])
            .collect()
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
        let is_unlocked = outputs.any(|outputs| !outputs.flag(Flag::HLock));
        self.chip.has(Feature::Deflection) && is_unlocked
    }

    /// The times at which the beam flew back. With no flyback pulses, the drive stands in for them.
    pub(crate) fn retraces(&self) -> Vec<f64> {
        match self.flyback.pulses(&self.cycles) {
            none if none.is_empty() => self.drive.rising().to_vec(),
            pulses => pulses,
        }
    }
}
