//! The true times of edges, which fall between the clocks that sample them.

use lm12xx_bench::{Clock, Signal, Step, Time};
use lm12xx_model::{Feature, Flag, Part, Pin};

const ALL_PHASES: u8 = 64;

/// The latest edge of each timed signal, in cycles with their fraction.
pub(super) struct TrueEdges {
    inputs: [f64; 32],
    drive: f64,
    /// The phases of the ideal front end, or 0 if the part has none or a step has overridden it.
    pub phases: u8,
}

impl TrueEdges {
    pub fn new(part: Part) -> Self {
        Self {
            inputs: [0.0; 32],
            drive: 0.0,
            phases: ALL_PHASES * u8::from(part.has(Feature::FineEdges)),
        }
    }

    pub fn note(&mut self, time: Time, signal: Signal, clock: Clock) {
        let cycle = clock.cycles_in(time);
        match signal {
            Signal::Input(pin) => self.inputs[pin.lsb()] = cycle,
            Signal::Output(port) if port == Flag::HDrive.port() => self.drive = cycle,
            Signal::Output(_) => {}
        }
    }

    pub fn follow(&mut self, step: &Step) {
        match *step {
            Step::Phases(phases) => self.phases = phases,
            Step::Set { pin, .. } if pin.is_synchronous() => self.phases = 0,
            _ => {}
        }
    }

    /// The edge of `pin` that first shows in `cycle`.
    pub fn of(&self, pin: Pin, cycle: u64) -> f64 {
        near(self.inputs[pin.lsb()], cycle)
    }

    /// The edge of `hdrive_o` that first shows in `cycle`.
    pub fn of_drive(&self, cycle: u64) -> f64 {
        near(self.drive, cycle)
    }
}

/// An edge whose true time was not given is at the start of its cycle.
fn near(edge: f64, cycle: u64) -> f64 {
    match (edge - cycle as f64).abs() <= 1.0 {
        true => edge,
        false => cycle as f64,
    }
}
