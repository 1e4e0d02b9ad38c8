//! The value of each of the miter's inputs in each cycle.

use std::collections::HashSet;

use lm12xx_bench::{Failure, Fault, Observer, Progress, Sample};
use lm12xx_model::{Inputs, Pin};

/// For how long the bench holds reset at power-on.
pub(crate) const RESET_CYCLES: usize = 4;
pub(crate) const PIN_BITS: usize = 8 * size_of::<Inputs>();
/// The miter's inputs are the pins in each cycle of that reset, then the pins in a step, and then
/// the unknowns: each x, each undriven net, and how each flop starts.
pub(crate) const FIRST_PIN: usize = RESET_CYCLES * PIN_BITS;
pub(crate) const FIRST_UNKNOWN: usize = FIRST_PIN + PIN_BITS;

#[derive(Clone)]
pub(crate) struct Trace {
    /// From cycle 0, so step *n* of the miter is at `RESET_CYCLES` + *n*.
    pub pins: Vec<Inputs>,
    /// The step and the number of each unknown that is 1.
    unknowns: HashSet<(usize, usize)>,
}

impl Trace {
    /// Power-on, and then `steps` cycles with the pins at rest.
    pub fn idle(steps: usize) -> Self {
        let mut pins = vec![Inputs::IDLE.with(Pin::ResetN, 0); RESET_CYCLES];
        pins.resize(RESET_CYCLES + steps, Inputs::IDLE);
        let unknowns = HashSet::new();
        Self { pins, unknowns }
    }

    pub fn steps(&self) -> usize {
        self.pins.len() - RESET_CYCLES
    }

    pub fn is_raised(&self, step: usize, input: usize) -> bool {
        match Self::place(step, input) {
            Some((cycle, mask)) => (self.pins[cycle].0 ^ Inputs::IDLE.0) & mask != 0,
            None => self.unknowns.contains(&(step, input)),
        }
    }

    /// Sets an input to 1, which takes a pin from its rest.
    pub fn raise(&mut self, step: usize, input: usize) {
        match Self::place(step, input) {
            Some((cycle, mask)) => {
                self.pins[cycle].0 = self.pins[cycle].0 & !mask | !Inputs::IDLE.0 & mask;
            }
            None => _ = self.unknowns.insert((step, input)),
        }
    }

    /// The cycle and the bit of an input that is a pin. Those of the reset count only in step 0.
    fn place(step: usize, input: usize) -> Option<(usize, u32)> {
        let is_pin = input < FIRST_UNKNOWN && (input >= FIRST_PIN || step == 0);
        is_pin.then(|| (step + input / PIN_BITS, 1 << (input % PIN_BITS)))
    }
}

/// Notes a run's pins, and ends the run after its `last` cycle.
pub(crate) struct PinLog {
    /// Each cycle in which the pins may have changed, from 0, and their values in it.
    pub changes: Vec<(u64, Inputs)>,
    last: u64,
}

impl PinLog {
    pub fn until(last: u64) -> Self {
        let changes = Vec::new();
        Self { changes, last }
    }

    /// The pins in each cycle up to `last`.
    pub fn each_cycle(&self, last: u64) -> Vec<Inputs> {
        let change = |cycle| self.changes.partition_point(|(at, _)| *at <= cycle) - 1;
        Vec::from_iter((0..=last).map(|cycle| self.changes[change(cycle)].1))
    }
}

impl Observer for PinLog {
    fn sample(&mut self, sample: &Sample) -> Progress {
        self.changes.push((sample.cycle, sample.inputs));
        match sample.cycle > self.last {
            true => Err(Failure::new(sample.cycle, Fault::Interrupted)),
            false => Ok(()),
        }
    }
}
