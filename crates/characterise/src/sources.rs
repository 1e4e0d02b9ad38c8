//! Lock and picture error on real sources.

use lm12xx_bench::{Format, Line, Lockstep, Spread};

use crate::edges::{Edges, after};
use crate::figure::{self, Quantity};
use crate::measure::PHASE_CLOCKS;
use crate::trial::{ALLOWED_LINES, Measured, Trials};
use crate::{Mode, Row};

const PICTURE_NS: f64 = 170.0;
const HEAD_SWITCH_NS: f64 = 500.0;
/// The specification's picture starts this long after vertical sync, in every format.
const FIRST_HALF_LINE: u32 = 2 * 17;
/// Both fields of an interlaced frame.
const JUDGED_FIELDS: u32 = 2;
/// A crystal's error. At an exact rate, sync meets the clock in only a few of its phases.
const OFFSET: &str = "0.01%";
const VCR_FORMAT: &str = "480i";
const VCR_STEPS_US: [f64; 10] = [-12.0, -6.0, -3.0, -1.0, -0.3, 0.3, 1.0, 3.0, 6.0, 12.0];

const KINDS: [(Quantity, &str); 6] = [
    (figure::SEPARATE, "separate"),
    (figure::COMPOSITE, "composite"),
    (figure::AND, "and"),
    (figure::XOR, "xor"),
    (figure::MISSING, "missing 12"),
    (figure::PROTECTED, "composite copy-protection 10"),
];

/// Plays `format` with each kind of sync. It gives the count of trials in which HLOCK did not
/// hold, and then each kind's worst picture error, which is unknown without lock.
pub fn ride_through(format: &'static Format, pair: &dyn Fn() -> Lockstep) -> Measured<Row> {
    let trials = &mut Trials::new(Mode::of(format), pair);
    let mut lost = 0.0;
    let mut error = |options: &str| {
        let picture = Picture::play(trials, format, options, "")?;
        lost += f64::from(!picture.is_locked);
        Measured::Ok(picture.error_ns())
    };
    let mut figures = Vec::new();
    for (quantity, options) in KINDS {
        figures.push(quantity.at_most(error(options)?, PICTURE_NS));
    }
    if format.name == VCR_FORMAT {
        let mut worst = Some(0.0_f64);
        for step in VCR_STEPS_US {
            let error = error(&format!("composite head-switch {step}us"))?;
            worst = worst.zip(error).map(|(a, b)| a.max(b));
        }
        figures.push(figure::HEAD_SWITCH.at_most(worst, HEAD_SWITCH_NS));
    }
    figures.insert(0, figure::LOST_LOCKS.at_most(Some(lost), 0.0));
    Ok(trials.row(format.name, figures))
}

/// Where the flyback fell on each line of the picture, once the loop had had time to settle.
pub(crate) struct Picture {
    pub edges: Edges,
    pub is_locked: bool,
    /// Each line, and how many clocks after its start its flyback came.
    pub lines: Vec<(Line, f64)>,
}

impl Picture {
    /// The source has its faults from the start. `setup` has more steps for that time.
    pub fn play(
        trials: &mut Trials,
        format: &Format,
        options: &str,
        setup: &str,
    ) -> Measured<Self> {
        let settling = (4 * ALLOWED_LINES as u32).div_ceil(format.half_lines());
        let fields = settling + JUDGED_FIELDS;
        let edges = trials.play(&format!(
            "video {} {options} offset {OFFSET}\nflyback 2.03us\nwrite HPOS 0x80 0x88\n{setup}\nwait {fields} fields",
            format.name
        ))?;
        let line_at = |fields: u32| (fields * format.half_lines()).div_ceil(2) as usize;
        let is_shown = |line: &Line| {
            let is_above = line.half_lines < 2 * format.first_active;
            line.half_lines >= FIRST_HALF_LINE && (is_above || line.row.is_some()) && !line.switched
        };
        let judged = edges.video[line_at(settling)..line_at(fields)].iter();
        let late = |start| after(&edges.flyback.rises, start).unwrap_or(f64::INFINITY);
        let shown = judged.filter(|(_, line)| is_shown(line));
        Ok(Self {
            is_locked: edges.is_locked_from(edges.video[ALLOWED_LINES as usize].0),
            lines: shown.map(|&(start, line)| (line, late(start))).collect(),
            edges,
        })
    }

    /// The furthest that a line is from the settled place, which is that of the lower half.
    fn error_ns(&self) -> Option<f64> {
        let is_low = |line: &Line| line.half_lines > line.format.half_lines() / 2;
        let lower = self.lines.iter().filter(|(line, _)| is_low(line));
        let settled = lower.map(|&(_, late)| late).collect::<Spread>().mean;
        let errors = self.lines.iter().map(|(_, late)| (late - settled).abs());
        // A loop that settles on the wrong pulses is steady too.
        (self.is_locked && settled.abs() <= PHASE_CLOCKS)
            .then(|| self.edges.ns(errors.fold(0.0, f64::max)))
    }
}
