//! Cycle-accurate golden model of the LM1262, LM1269 and LM1229 digital cores.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod bus;
mod chip;
mod clocked;
mod controller;
mod fields;
mod model;
mod ports;
mod probes;
mod register_file;
mod register_map;
mod retrace;
mod sync;
mod target;

pub use chip::{Chip, UnknownChip};
pub use clocked::{CLOCK_HZ, Core};
pub use controller::{Controller, I2cError, Speed};
pub use model::Model;
pub use ports::{Flag, Inputs, Outputs, Pin, Port};
pub use probes::{MAX_PROBES, Probe, ProbeKind};
pub use register_map::{Field, Register};
