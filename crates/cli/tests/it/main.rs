//! The `lm12xx` command as users run it.

mod common;
mod regs;
mod run;
mod vectors;
