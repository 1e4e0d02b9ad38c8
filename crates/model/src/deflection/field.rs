//! How far down the field the beam is, and the horizontal phase that goes with it.

use crate::{
    fields::lm1229::{HPCOFF, HPOS, PAR, PIN_BAL},
    register_file::RegisterFile,
};

/// Steps from the top of the field to the bottom.
const STEPS: i32 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldPosition {
    /// Lines so far in this field.
    lines: i32,
    /// Lines in the last field that was long enough to scale the ramp.
    field_lines: i32,
    rest: i32,
    pub ramp: i32,
}

impl FieldPosition {
    pub(super) const RESET: Self = Self {
        lines: 0,
        field_lines: 512,
        rest: 0,
        ramp: 0,
    };

    pub(super) fn restart(&mut self) {
        if self.lines >= STEPS {
            self.field_lines = self.lines;
        }
        (self.lines, self.rest, self.ramp) = (0, 0, 0);
    }

    pub(super) fn count_line(&mut self) {
        self.lines = (self.lines + 1) % 2048;
        self.rest += STEPS;
        if self.rest >= self.field_lines {
            self.rest -= self.field_lines;
            self.ramp = (self.ramp + 1).min(STEPS - 1);
        }
    }

    /// Clocks by which the flyback should come before the sync, in a line of `span` clocks.
    pub(super) fn lead(&self, span: i32, registers: &RegisterFile) -> i32 {
        // Both 0x7F and 0x80 are neutral.
        let correction = |field| match i32::from(registers.get(field)) {
            _ if registers.is_set(HPCOFF) => 0,
            code @ ..128 => code - 127,
            code => code - 128,
        };
        let height = 2 * self.ramp - (STEPS - 1);
        let bow = (correction(PIN_BAL) * height.abs()).div_euclid(64);
        let tilt = 2 * correction(PAR) * height.signum();
        let shape = ((bow + tilt) * height.abs()).div_euclid(64);
        // In 1/8192 line.
        let shift = 16 * (i32::from(registers.get(HPOS)) - 128) + shape;
        (shift * span + 4096).div_euclid(8192)
    }
}
