//! The bench through its public interface.

mod common;
mod decoder;
mod expectations;
mod language;
mod lockstep;
mod memory;
mod pll;
mod register_array;
mod sources;
mod true_time;
mod video;
mod warnings;
mod waves;
