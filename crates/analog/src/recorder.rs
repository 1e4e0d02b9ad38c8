//! Collects a run's changes into fields, and keeps the last whole one.

use lm12xx_model::{CLOCK_HZ, Chip, Feature, Flag, Inputs, Outputs, Pin};

use crate::{Field, SourceLine};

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

/// The true times, in cycles, of the edges that the next observation shows.
#[derive(Clone, Copy, Debug, Default)]
struct TrueTimes {
    hsync: Option<f64>,
    flyback: Option<f64>,
    drive: Option<f64>,
}

/// Watches a run and keeps its last whole field, in memory that does not grow with the run.
#[derive(Clone, Debug)]
pub struct Recorder {
    chip: Chip,
    levels: Option<Levels>,
    true_times: TrueTimes,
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
            true_times: TrueTimes::default(),
            current: None,
            last: None,
            saw_hsync: false,
            saw_vsync: false,
            saw_retrace: false,
            saw_lines: false,
            saw_bad_rates: false,
        }
    }

    /// Gives the true time, in cycles, of an edge that the next [`observe`](Self::observe) shows.
    /// An edge without one is taken to be on the clock.
    pub fn time_input(&mut self, pin: Pin, at: f64) {
        match pin {
            Pin::HSync => self.true_times.hsync = Some(at),
            Pin::HFlyback => self.true_times.flyback = Some(at),
            _ => {}
        }
    }

    /// The same for `hdrive_o`.
    pub fn time_drive(&mut self, at: f64) {
        self.true_times.drive = Some(at);
    }

    /// Notes a line of a source whose format is known. The card then fills its active picture.
    pub fn source_line(&mut self, line: SourceLine) {
        if let Some(field) = &mut self.current {
            field.source.push(line);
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
                let is_partner = |before: &Field| {
                    before.cycles.end == field.cycles.start
                        && before.is_interlaced()
                        && field.is_interlaced()
                };
                let before = self.last.take().filter(is_partner);
                field.first_of_frame = before.map(|before| {
                    Box::new(Field {
                        first_of_frame: None,
                        ..before
                    })
                });
                self.last = Some(field);
            }
        }
        let TrueTimes {
            hsync,
            flyback,
            drive,
        } = std::mem::take(&mut self.true_times);
        let hsync = if self.chip.has(Feature::Deflection) {
            hsync
        } else {
            flyback
        };
        let at = |time: Option<f64>| time.unwrap_or(cycle as f64);
        if let Some(field) = &mut self.current {
            field.hsync.note(at(hsync), before.hsync, now.hsync);
            field.vsync.note(at(None), before.vsync, now.vsync);
            field.flyback.note(at(flyback), before.flyback, now.flyback);
            field.drive.note(at(drive), before.drive, now.drive);
            if field.changes.last().is_none_or(|(_, last)| last != outputs) {
                field.changes.push((cycle, *outputs));
            }
        }
    }

    fn levels(&self, inputs: Inputs, outputs: &Outputs, vertical: bool) -> Levels {
        let flyback = inputs.is_high(Pin::HFlyback);
        match self.chip.has(Feature::Deflection) {
            true => Levels {
                hsync: inputs.is_high(Pin::HSync),
                vsync: inputs.is_high(Pin::VSync),
                flyback,
                drive: outputs.flag(Flag::HDrive),
                retrace: outputs.flag(Flag::VRetrace),
            },
            false => Levels {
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
        let has_loop = self.chip.has(Feature::Deflection);
        let needs_hsync = !self.saw_hsync || self.saw_bad_rates;
        let steps = [
            // A source that still runs would keep its phase, and so its long wait.
            (self.saw_bad_rates, "hsync off"),
            (self.saw_bad_rates, "vsync off"),
            // The LM1229's rate is the one for floating FREQ pins.
            (needs_hsync && has_loop, "hsync 15.734kHz"),
            (needs_hsync && !has_loop, "hsync 31.468kHz"),
            (!self.saw_vsync || self.saw_bad_rates, "vsync 60Hz"),
            (
                !self.saw_retrace && has_loop,
                "write HEHT 0x88  # the drive on",
            ),
            (true, "wait 3 fields"),
        ];
        let needed = steps.into_iter().filter(|&(is_needed, _)| is_needed);
        needed.map(|(_, step)| step).collect()
    }
}
