//! Collects a run's changes into fields, and keeps the last whole one.

use lm12xx_model::{CLOCK_HZ, Chip, Flag, Inputs, Outputs, Pin};

use crate::Field;

/// A field that lasts longer than 100 ms is dropped, which bounds the memory that a run takes.
const MAX_CYCLES: u64 = CLOCK_HZ / 10;
const MIN_LINES: usize = 16;
/// Bounds the time that drawing takes.
const MAX_LINES: usize = 10_000;

/// Why a run gives no picture. Each message says what to change in the scenario.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoField {
    /// No field both began and ended. It holds the scenario steps that would give one.
    #[error(
        "no whole field to draw. A field runs from one vertical sync to the next, with at least \
         {MIN_LINES} lines in at most 100 ms. Add at the end:\n  {}",
        .0.join("\n  ")
    )]
    Lacks(Vec<&'static str>),
    /// The last field has this many lines, which is too many.
    #[error(
        "the last field has {0} lines, and at most {MAX_LINES} are drawn: lower the rate of \
         `hsync`, or raise that of `vsync`"
    )]
    TooManyLines(usize),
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
    /// A field lasted too long, or had a scan with too few lines.
    saw_bad_rates: bool,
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
            saw_bad_rates: false,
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

        let is_overdue = |field: &mut Field| cycle - field.cycles.start > MAX_CYCLES;
        self.saw_bad_rates |= self.current.take_if(is_overdue).is_some();
        if now.retrace && !before.retrace {
            let next = Field::new(self.chip, cycle, *outputs);
            if let Some(mut field) = self.current.replace(next) {
                field.cycles.end = cycle;
                self.saw_lines |= field.lines() >= MIN_LINES;
                self.saw_bad_rates |= (1..MIN_LINES).contains(&field.lines());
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
        match self.last {
            Some(field) if field.lines() > MAX_LINES => Err(NoField::TooManyLines(field.lines())),
            Some(field) if self.saw_lines => Ok(field),
            _ => Err(NoField::Lacks(self.missing_steps())),
        }
    }

    fn missing_steps(&self) -> Vec<&'static str> {
        let is_lm1229 = self.chip == Chip::Lm1229;
        let needs_hsync = !self.saw_hsync || self.saw_bad_rates;
        let steps = [
            // A source that still runs would keep its phase, and so its long wait.
            (self.saw_bad_rates, "hsync off"),
            (self.saw_bad_rates, "vsync off"),
            // The LM1229's rate is the one for floating FREQ pins.
            (needs_hsync && is_lm1229, "hsync 15.734kHz"),
            (needs_hsync && !is_lm1229, "hsync 31.468kHz"),
            (!self.saw_vsync || self.saw_bad_rates, "vsync 60Hz"),
            (
                !self.saw_retrace && is_lm1229,
                "write HEHT 0x88  # the drive on",
            ),
            (true, "wait 3 fields"),
        ];
        let needed = steps.into_iter().filter(|&(is_needed, _)| is_needed);
        needed.map(|(_, step)| step).collect()
    }
}
