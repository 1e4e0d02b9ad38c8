//! Where the loops settle once everything is left alone: the flyback's phase, or the free-run rate.

use lm12xx_bench::Progress;
use lm12xx_model::{Flag, Pin};

use super::mode::Mode;
use super::sync::{LINES_TO_LOCK, Oscillator};
use crate::check::facts::Bit;
use crate::check::moment::{Held, Moment};
use crate::check::rule::Rule;
use crate::coverage::{Point, Stage};

const HPOS: u8 = 0x41;
pub(super) const HPCOFF: Bit = Bit(0x42, 4);
/// PAR and PIN_BAL.
pub(super) const CORRECTIONS: [u8; 2] = [0x43, 0x44];
/// 0.5 to 3 µs.
const QUICKEST_STAGE: u64 = 6;
const SLOWEST_STAGE: u64 = 36;
/// The lines over which a mean is taken.
const WINDOW: u64 = 24;
const PHASE_TOLERANCE: f64 = 4.0;
const JITTER: f64 = 3.0;

pub(super) struct Loops {
    /// HPOS and the start of the oscillator's steady state, while nothing else moves the phase.
    setting: Held<Option<(u8, u64)>>,
    has_had_flyback: bool,
    rise: u64,
    /// Flyback edges in this line, and the delay of the last.
    edges: (u32, u64),
    /// The least and the greatest delay in the calm lines.
    delays: (u64, u64),
    calm_lines: u64,
    sum: f64,
}

impl Loops {
    pub fn new(has_had_flyback: bool) -> Self {
        Self {
            setting: Held::default(),
            has_had_flyback,
            rise: 0,
            edges: (0, 0),
            delays: (u64::MAX, 0),
            calm_lines: 0,
            sum: 0.0,
        }
    }

    pub fn look(
        &mut self,
        now: &mut Moment,
        mode: Option<Mode>,
        oscillator: Option<Oscillator>,
        is_running: bool,
    ) -> Progress {
        if now.has_become(Pin::HFlyback, true) {
            self.edges = (self.edges.0 + 1, now.cycle - self.rise);
            if !std::mem::replace(&mut self.has_had_flyback, true) {
                self.unsettle();
            }
        }
        let is_neutral = |at| matches!(now.registers.byte(at).whole(), Some(0x7F | 0x80));
        let is_straight = now.bit(HPCOFF) == Some(true) || CORRECTIONS.into_iter().all(is_neutral);
        let hpos = now.registers.byte(HPOS).whole();
        let setting = hpos.zip(oscillator.map(|oscillator| oscillator.since));
        if self
            .setting
            .follow(now, setting.filter(|_| is_running && is_straight))
        {
            self.unsettle();
        }
        if !now.turns(Flag::HDrive, true) {
            return Ok(());
        }
        let rise = std::mem::replace(&mut self.rise, now.cycle);
        let (edges, delay) = std::mem::take(&mut self.edges);
        let (least, most) = (self.delays.0.min(delay), self.delays.1.max(delay));
        let is_stage_good = edges == 1 && (QUICKEST_STAGE..=SLOWEST_STAGE).contains(&delay);
        let is_calm = !self.has_had_flyback || is_stage_good && most - least <= 1;
        let (true, Some((hpos, _)), Some(oscillator), Some(mode)) =
            (is_calm, self.setting.value, oscillator, mode)
        else {
            self.unsettle();
            return Ok(());
        };
        (self.delays, self.calm_lines) = ((least, most), self.calm_lines + 1);
        if self.calm_lines <= LINES_TO_LOCK {
            return Ok(());
        }
        self.sum += match oscillator.edge {
            None => (now.cycle - rise) as f64,
            Some(edge) => {
                let lead = (f64::from(hpos) - 128.0) / 512.0 * oscillator.line;
                let late = (rise + delay) as f64 - edge as f64 + lead;
                late - (late / oscillator.line).round() * oscillator.line
            }
        };
        if !(self.calm_lines - LINES_TO_LOCK).is_multiple_of(WINDOW) {
            return Ok(());
        }
        let mean = std::mem::take(&mut self.sum) / WINDOW as f64;
        match oscillator.edge {
            None => judge_free_run(now, mode, mean),
            Some(_) => judge_phase(now, hpos, delay, mean),
        }
    }

    fn unsettle(&mut self) {
        (self.delays, self.calm_lines, self.sum) = ((u64::MAX, 0), 0, 0.0);
    }
}

fn judge_free_run(now: &mut Moment, mode: Mode, mean: f64) -> Progress {
    now.hits.hit(Point::FreeRun, mode.0);
    let line = mode.line() as f64;
    let tolerance = line * 0.005 + JITTER / WINDOW as f64;
    now.require(Rule::FREE_RUN, (mean - line).abs() <= tolerance, || {
        format!("with no sync a line is {mean:.1} clocks, over 0.5 % from {line}")
    })
}

fn judge_phase(now: &mut Moment, hpos: u8, delay: u64, mean: f64) -> Progress {
    let stage = match delay {
        0 => Stage::None,
        1..=20 => Stage::Quick,
        _ => Stage::Slow,
    };
    now.hits
        .cross(Point::Phase, [usize::from(hpos >> 7), stage as usize]);
    now.require(Rule::PHASE, mean.abs() <= PHASE_TOLERANCE, || {
        format!("the flyback settles {mean:.1} clocks from the target for HPOS 0x{hpos:02X}")
    })
}
