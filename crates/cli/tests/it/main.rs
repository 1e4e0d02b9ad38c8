//! The `lm12xx` command as users run it.

mod common;
mod geometry;
mod regs;
mod render;
mod run;
mod screen;
mod vectors;
