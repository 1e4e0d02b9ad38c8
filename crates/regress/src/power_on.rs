//! The state in which the RTL's flops start, and the search for one that exposes a missing reset.

use lm12xx_bench::{Bench, Lockstep};
use lm12xx_model::Part;

/// A flop without reset starts right by luck half the time; in all of this many, almost never.
const TRIALS: u64 = 24;

/// Makes new pairs of one design. A pair's `start` decides the first value of each flop.
pub trait Pairs: Sync {
    /// A pair whose RTL may print.
    fn at(&self, part: Part, start: u64) -> Lockstep;

    /// The same for a trial, in which the RTL prints nothing.
    fn silent_at(&self, part: Part, start: u64) -> Lockstep {
        self.at(part, start)
    }

    /// Whether a pair has both sides, which may differ at power-on.
    fn is_lockstep(&self) -> bool;
}

/// The start of a test with this seed: the first from `seed` on in which the two sides differ at
/// power-on, or else `seed` itself.
pub fn choose_start(pairs: &dyn Pairs, part: Part, seed: u64) -> u64 {
    let trials = if pairs.is_lockstep() { TRIALS } else { 0 };
    let differs = |&start: &u64| {
        Bench::new(pairs.silent_at(part, start), ())
            .power_on()
            .is_err()
    };
    let mut starts = (0..trials).map(|trial| seed.wrapping_add(trial));
    starts.find(differs).unwrap_or(seed)
}
