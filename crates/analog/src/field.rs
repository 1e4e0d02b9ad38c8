//! Collects a run's changes into fields, and keeps the last whole one.

use std::ops::Range;

use lm12xx_model::{CLOCK_HZ, Chip, Flag, Inputs, Outputs, Pin};

use crate::pulses::Edges;

/// A field that lasts longer than 100 ms is dropped, which bounds the memory that a run takes.
const MAX_CYCLES: u64 = CLOCK_HZ / 10;
const MIN_LINES: usize = 16;

/// Why a run gives no picture. Each message says what to add to the scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoField {
    /// There was neither horizontal nor vertical timing.
    #[error("add `hsync 31.468kHz`, `vsync 60Hz` and then `wait 3 fields`")]
    NoSync,
    /// There was no horizontal timing.
    #[error("there are no lines; add `hsync 31.468kHz` before the last `wait`")]
    NoHSync,
    /// There was no vertical timing.
    #[error("there is no vertical sync; add `vsync 60Hz` and then `wait 3 fields`")]
    NoVSync,
    /// The LM1229's drive never ran.
    #[error("the horizontal drive is off; add `write HEHT 0x88` and then `wait 3 fields`")]
    DriveOff,
    /// No field both began and ended.
    #[error(
        "a field runs from one vertical sync to the next, within 100 ms and over at least \
         {MIN_LINES} lines; add `wait 3 fields` at the end"
    )]
    TooShort,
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
    flyback: Edges,
    drive: Edges,
}

impl Field {
    fn new(chip: Chip, cycle: u64, outputs: Outputs) -> Self {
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

/// The timing signals, whichever pins carry them on this chip.
#[derive(Clone, Copy, Debug)]
struct Levels {
    hsync: bool,
    vsync: bool,
    flyback: bool,
    drive: bool,
    retrace: bool,
}

/// Watches a run and keeps its last whole field, in memory that does not grow with the run.
#[derive(Clone, Debug)]
pub struct Recorder {
    chip: Chip,
    levels: Option<Levels>,
    current: Option<Field>,
    last: Option<Field>,
    saw_hsync: bool,
    saw_vsync: bool,
    saw_retrace: bool,
    saw_lines: bool,
}

impl Recorder {
    /// A recorder that has seen nothing.
    pub fn new(chip: Chip) -> Self {
        Self {
            chip,
            levels: None,
            current: None,
            last: None,
            saw_hsync: false,
            saw_vsync: false,
            saw_retrace: false,
            saw_lines: false,
        }
    }

    /// Notes the ports from `cycle` on. Call it, with rising cycles, whenever an argument changes.
    ///
    /// `vertical` is true during the set's vertical retrace. It starts the fields of the LM1262 and
    /// LM1269; those of the LM1229 start at `vretrace_o`.
    pub fn observe(&mut self, cycle: u64, inputs: Inputs, outputs: &Outputs, vertical: bool) {
        let now = self.levels(inputs, outputs, vertical);
        let before = self.levels.replace(now).unwrap_or(now);
        self.saw_hsync |= now.hsync != before.hsync;
        self.saw_vsync |= now.vsync != before.vsync;
        self.saw_retrace |= now.flyback && !before.flyback || now.drive && !before.drive;

        self.current
            .take_if(|field| cycle - field.cycles.start > MAX_CYCLES);
        if now.retrace && !before.retrace {
            let next = Field::new(self.chip, cycle, *outputs);
            if let Some(mut field) = self.current.replace(next) {
                field.cycles.end = cycle;
                self.saw_lines |= field.lines() >= MIN_LINES;
                self.last = Some(field);
            }
        }
        if let Some(field) = &mut self.current {
            field.hsync.note(cycle, before.hsync, now.hsync);
            field.vsync.note(cycle, before.vsync, now.vsync);
            field.flyback.note(cycle, before.flyback, now.flyback);
            field.drive.note(cycle, before.drive, now.drive);
            if field.changes.last().is_none_or(|(_, last)| last != outputs) {
                field.changes.push((cycle, *outputs));
            }
        }
    }

    fn levels(&self, inputs: Inputs, outputs: &Outputs, vertical: bool) -> Levels {
        let flyback = inputs.is_high(Pin::HFlyback);
        match self.chip {
            Chip::Lm1229 => Levels {
                hsync: inputs.is_high(Pin::HSync),
                vsync: inputs.is_high(Pin::VSync),
                flyback,
                drive: outputs.flag(Flag::HDrive),
                retrace: outputs.flag(Flag::VRetrace),
            },
            Chip::Lm1262 | Chip::Lm1269 => Levels {
                hsync: flyback,
                vsync: vertical,
                flyback,
                drive: false,
                retrace: vertical,
            },
        }
    }

    /// The last whole field. If the scan has stopped since an earlier one, it draws as a dark screen.
    pub fn finish(self) -> Result<Field, NoField> {
        match (self.saw_hsync, self.saw_vsync) {
            (false, false) => Err(NoField::NoSync),
            (false, true) => Err(NoField::NoHSync),
            (true, false) => Err(NoField::NoVSync),
            _ if !self.saw_retrace => Err(NoField::DriveOff),
            _ => self
                .last
                .filter(|_| self.saw_lines)
                .ok_or(NoField::TooShort),
        }
    }
}
