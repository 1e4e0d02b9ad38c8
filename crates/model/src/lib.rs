//! Cycle-accurate golden model of the LM1262, LM1269 and LM1229 digital cores.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod chip;
mod clocked;
mod ports;
mod register_map;

pub use chip::{Chip, UnknownChip};
pub use clocked::{CLOCK_HZ, Core};
pub use ports::{Flag, Inputs, Outputs, Pin, Port};
pub use register_map::{Field, Register};
