//! The LM1262's vertical retrace, and the shadow registers that it opens.

use crate::{
    Inputs, Pin,
    fields::lm1262::{CLMP, CONTRAST, DAC4, DAC4_OE, VBL},
    register_file::RegisterFile,
};

/// Cycles at the sandcastle's lower level that make a vertical pulse.
const SANDCASTLE_CYCLES: u8 = 9;

/// Tells a vertical pulse on the sandcastle from the flanks of a clamp pulse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sandcastle {
    Timing { cycles: u8 },
    Vertical,
}

impl Sandcastle {
    const LOW: Self = Self::Timing { cycles: 0 };

    #[inline]
    fn next(self, seen: Inputs, registers: &RegisterFile) -> Self {
        match self {
            _ if !seen.is_high(Pin::Sandcastle) || registers.is_set(CLMP) => Self::LOW,
            Self::Timing { .. } if seen.is_high(Pin::Clamp) => Self::LOW,
            Self::Timing { cycles } if cycles + 1 < SANDCASTLE_CYCLES => {
                Self::Timing { cycles: cycles + 1 }
            }
            _ => Self::Vertical,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Retrace {
    sandcastle: Sandcastle,
    pub active: bool,
    pub contrast_shown: u8,
    pub dac4_shown: u8,
}

impl Retrace {
    /// VBL resets to 0, so the shown values are loaded before anything looks at them.
    pub const RESET: Self = Self {
        sandcastle: Sandcastle::LOW,
        active: false,
        contrast_shown: 0,
        dac4_shown: 0,
    };

    #[inline]
    pub fn clock(&mut self, seen: Inputs, registers: &RegisterFile) {
        self.sandcastle = self.sandcastle.next(seen, registers);
    }

    /// Works out what follows within the cycle.
    #[inline]
    pub fn settle(&mut self, seen: Inputs, registers: &RegisterFile) {
        self.active = match registers.is_set(DAC4_OE) {
            true => self.sandcastle == Sandcastle::Vertical,
            false => seen.is_high(Pin::VBlank),
        };
        if self.active || !registers.is_set(VBL) {
            self.contrast_shown = registers.get(CONTRAST);
            self.dac4_shown = registers.get(DAC4);
        }
    }

    #[inline]
    pub fn is_settled(&self, seen: Inputs, registers: &RegisterFile) -> bool {
        self.sandcastle.next(seen, registers) == self.sandcastle
    }
}
