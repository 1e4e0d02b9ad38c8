//! The `lm12xx` command as users run it.

mod characterise;
mod check;
mod ci_scripts;
mod common;
mod docs;
mod geometry;
mod pictures;
mod planted_bugs;
mod regress;
mod regs;
mod render;
mod replay;
mod run;
mod screen;
mod test_plan;
mod user_rtl;
mod vectors;
mod voltages;
