//! `vblank_o` starts on the vertical flyback, and lasts VBLANK lines.

use lm12xx_bench::Progress;
use lm12xx_model::{Flag, Pin};

use super::mode::{LONGEST_LINE, SHORTEST_LINE};
use super::sync::Oscillator;
use crate::check::moment::{LAG, Moment};
use crate::check::rule::Rule;
use crate::coverage::Point;

const VBLANK: u8 = 0x51;

pub(super) struct VBlank {
    /// The last cycle in which the core may have seen a rise of `vflyback_i`.
    edge: Option<u64>,
    /// The lines owed from that edge, if nothing has confused the matter.
    lines: Option<u8>,
}

impl VBlank {
    pub fn new(cycle: u64, was_stirred: bool) -> Self {
        Self {
            edge: was_stirred.then_some(cycle),
            lines: None,
        }
    }

    pub fn look(&mut self, now: &mut Moment, oscillator: Option<Oscillator>) -> Progress {
        let register = now.registers.byte(VBLANK).whole();
        self.lines = self.lines.filter(|_| self.lines == register);
        if now.has_become(Pin::VFlyback, true) {
            let is_at_rest = self.edge.is_none_or(|edge| now.cycle > edge + LAG);
            self.lines = register.filter(|_| is_at_rest && !now.shows(Flag::VBlank));
            self.edge = Some(now.cycle);
        }
        if now.turns(Flag::VBlank, true) {
            let is_prompt = self.edge.is_some_and(|edge| now.cycle <= edge + LAG);
            now.require(Rule::VBLANK, is_prompt && self.lines != Some(0), || {
                let why = if is_prompt {
                    "VBLANK=0"
                } else {
                    "no edge of vflyback_i"
                };
                format!("vblank_o starts with {why}")
            })?;
        }
        let (Some(edge), Some(lines)) = (self.edge, self.lines.map(u64::from)) else {
            return Ok(());
        };
        if !now.has_reached(edge + LAG) {
            return Ok(());
        }
        // While it hunts, the oscillator's lines have no limit in the specification.
        let (shortest, longest) = match oscillator.filter(|known| known.since <= edge) {
            Some(Oscillator { line, .. }) => (line * 0.995, line * 1.005),
            None => (SHORTEST_LINE as f64 / 2.0, LONGEST_LINE as f64 * 2.0),
        };
        let (least, most) = (
            lines.saturating_sub(1) as f64 * shortest,
            (lines + 1) as f64 * longest,
        );
        let clocks = now.cycle - edge;
        let is_right = if now.shows(Flag::VBlank) {
            !now.has_reached(edge + most as u64 + LAG)
        } else {
            let bin = usize::from(lines > 0) + usize::from(lines > 1) + usize::from(lines > 126);
            now.hits.hit(Point::VBlank, bin);
            self.lines = None;
            clocks as f64 >= least
        };
        now.require(Rule::VBLANK, is_right, || {
            let level = u8::from(now.shows(Flag::VBlank));
            format!("vblank_o is {level} at {clocks} clocks from the flyback, with VBLANK={lines}")
        })
    }
}
