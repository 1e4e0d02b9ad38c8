//! From a regression's failures to small scenarios that fail again.

use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use lm12xx_bench::{Bench, Failure, Fault, Scenario};

use crate::{Blame, Checkers, Failed, Pairs, Results, Suite, choose_start, shrink};

/// A scenario that fails when the RTL's flops start as `start` says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reproduction {
    /// The scenario.
    pub scenario: Scenario,
    /// The start that [`choose_start`] gives for its seed.
    pub start: u64,
    /// How it fails, and under which rule.
    pub failure: Failure,
    /// How many steps it had before shrinking.
    pub steps_before: usize,
}

impl Reproduction {
    /// Plays `scenario` under the pin checkers. There is none if it passes or is interrupted.
    pub fn of(scenario: Scenario, steps_before: usize, pairs: &dyn Pairs) -> Option<Self> {
        let part = scenario.part();
        let start = choose_start(pairs, part, scenario.seed);
        let outcome = Bench::new(pairs.at(part, start), Checkers::new(part)).play(&scenario);
        let mut failure = outcome
            .failure
            .filter(|it| it.fault != Fault::Interrupted)?;
        Blame::new(|part, _| pairs.silent_at(part, start)).name(&scenario, &mut failure);
        Some(Self {
            scenario,
            start,
            failure,
            steps_before,
        })
    }
}

impl Suite {
    /// Runs the earliest failure of each group again, shrunk if it `shrinks`, on up to `jobs`
    /// threads. Gives what `report` makes of each, in the groups' order.
    pub fn reproduce<T: Send + Sync>(
        &self,
        results: &Results,
        pairs: &dyn Pairs,
        shrinks: bool,
        jobs: NonZero<usize>,
        report: impl Fn(&Failed, Option<Reproduction>) -> T + Sync,
    ) -> Vec<T> {
        let groups = results.groups();
        let reports = Vec::from_iter(groups.iter().map(|_| OnceLock::new()));
        let next = AtomicUsize::new(0);
        let work = || {
            let turns = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            for turn in turns.take_while(|&turn| turn < groups.len()) {
                let failed = groups[turn].shortest;
                _ = reports[turn].set(report(failed, self.repeat(failed, pairs, shrinks)));
            }
        };
        thread::scope(|scope| {
            for _ in 1..jobs.get().min(groups.len()) {
                scope.spawn(work);
            }
            work();
        });
        reports
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()
    }

    fn repeat(&self, failed: &Failed, pairs: &dyn Pairs, shrinks: bool) -> Option<Reproduction> {
        let test = self.scenario(failed.position);
        let (part, seed) = (test.part(), test.seed);
        let start = choose_start(pairs, part, seed);
        let scenario = match shrinks {
            true => shrink(&test, || pairs.at(part, start)),
            false => Scenario::new(part, seed, test.steps.clone()),
        };
        Reproduction::of(scenario, test.steps.len(), pairs)
    }
}
