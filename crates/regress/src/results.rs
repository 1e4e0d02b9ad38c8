//! What a regression found. Passing tests are only counted, so a long run needs no more memory.

use std::collections::{BTreeMap, BTreeSet};

use lm12xx_bench::rules::Waivers;
use lm12xx_bench::{Lockstep, Scenario, interrupted};
use lm12xx_model::Part;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::times::Times;
use crate::{Blame, Cause, Coverage, Delay, Group, Plan, Shard, Suite, Test, Waived, cause};

/// The results of a plan, or of one shard of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// The whole plan.
    pub plan: Plan,
    /// The part of it that these are for.
    pub shard: Shard,
    /// Totals by chip name.
    pub chips: BTreeMap<String, Totals>,
    /// Functional coverage.
    pub coverage: Coverage,
    /// Every failed test, in the plan's order.
    pub failures: Vec<Failed>,
    /// The explanation of the shortest failure on each set of signals.
    pub findings: Vec<Finding>,
    /// The design's waivers.
    #[serde(default)]
    pub waivers: Vec<Waived>,
    /// The RTL's lag behind the model, if that is why most tests failed.
    #[serde(default)]
    pub delay: Option<Delay>,
    /// Why the run ended early, if it did.
    pub stopped: Option<Stop>,
    /// The shard's tests from this position on were not started.
    pub(crate) reached: u64,
    /// Those before it that were cut short.
    pub(crate) unfinished: Vec<u64>,
    #[serde(default, skip_serializing, rename = "microseconds")]
    pub(crate) times: Times,
}

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// Ctrl-C, SIGTERM or SIGHUP.
    Interrupted,
    /// It had as many failures as it was to collect.
    Failures,
    /// It was to go on until every bin was filled, and gave up.
    Uncovered,
}

/// Counts over finished tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Totals {
    /// Tests that passed.
    pub passed: u64,
    /// Tests that failed.
    pub failed: u64,
    /// Clocks simulated, without those spent on shrinking.
    pub cycles: u64,
    /// Those of them in which the RTL stood still and was not clocked.
    #[serde(default, rename = "cycles_skipped")]
    pub skipped: u64,
}

/// A failed test.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failed {
    /// Its place in the plan.
    pub position: u64,
    /// Its name.
    #[serde(flatten)]
    pub test: Test,
    /// What showed the fault.
    #[serde(flatten)]
    pub cause: Cause,
    /// The cycle of the failure.
    pub cycle: u64,
    /// The failure in words.
    pub message: String,
}

/// A failure after shrinking, as it is shown to the user.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The failed test's place in the plan.
    pub position: u64,
    /// The report, in a few lines.
    pub report: String,
    /// The registers, pins and kinds of step in the shrunk scenario.
    pub(crate) trigger: BTreeSet<String>,
    /// The same facts as JSON keys.
    #[serde(flatten)]
    pub details: Map<String, Value>,
}

impl Finding {
    /// Notes what the failure was shrunk to, which lets its group join others with that trigger.
    pub fn set_shrunk(&mut self, scenario: &Scenario) {
        self.trigger = cause::trigger(scenario);
    }
}

impl Totals {
    pub(crate) fn add(&mut self, other: Self) {
        self.passed = self.passed.saturating_add(other.passed);
        self.failed = self.failed.saturating_add(other.failed);
        self.cycles = self.cycles.saturating_add(other.cycles);
        self.skipped = self.skipped.saturating_add(other.skipped);
    }

    /// The cycles that were not skipped.
    pub fn clocked(self) -> u64 {
        self.cycles.saturating_sub(self.skipped)
    }

    /// Tests that finished.
    pub fn tests(self) -> u64 {
        self.passed.saturating_add(self.failed)
    }
}

impl Results {
    pub(crate) fn new(plan: Plan, shard: Shard) -> Self {
        let names = plan.parts.iter().map(|part| part.name().into());
        Self {
            chips: names.map(|name| (name, Totals::default())).collect(),
            coverage: Coverage::empty(&plan.parts),
            plan,
            shard,
            failures: Vec::new(),
            findings: Vec::new(),
            waivers: Vec::new(),
            delay: None,
            stopped: None,
            reached: 0,
            unfinished: Vec::new(),
            times: Times::default(),
        }
    }

    /// Adds what takes further runs to find out: the waivers that are needed, and any delay.
    pub(crate) fn conclude<F>(&mut self, suite: &Suite, blame: &Blame<F>, waivers: &Waivers)
    where
        F: Fn(Part, u64) -> Lockstep,
    {
        if self.has_passed() && !self.plan.fixed.is_empty() {
            for &part in &self.plan.parts {
                blame.note_needs(part, waivers);
            }
        }
        self.waivers = Waived::list(waivers);
        self.delay = blame.delay(suite, self).filter(|_| !interrupted());
    }

    /// Totals over all chips.
    pub fn totals(&self) -> Totals {
        let mut sum = Totals::default();
        self.chips.values().for_each(|totals| sum.add(*totals));
        sum
    }

    /// How many of the shard's tests did not finish.
    pub fn not_run(&self) -> u64 {
        let planned = self.shard.share(self.plan.count());
        planned.saturating_sub(self.totals().tests())
    }

    /// Whether the run did all that it was asked to.
    pub(crate) fn is_complete(&self) -> bool {
        self.stopped.is_none() && self.not_run() == 0
    }

    /// Whether it was complete, and every test passed.
    pub fn has_passed(&self) -> bool {
        self.is_complete() && self.failures.is_empty()
    }

    /// The failures, sorted by cause: by their signals, and then by what [`findings`](Self::findings)
    /// there are.
    pub fn groups(&self) -> Vec<Group<'_>> {
        cause::by_trigger(cause::by_signals(&self.failures), &self.findings)
    }

    /// The explanation of a failure, if there is one.
    pub fn finding(&self, failed: &Failed) -> Option<&Finding> {
        let mut findings = self.findings.iter();
        findings.find(|finding| finding.position == failed.position)
    }

    /// The positions of the tests that were started.
    pub(crate) fn started(&self) -> impl Iterator<Item = u64> {
        let positions = (0..).map(|turn| self.shard.position(turn));
        positions.take_while(|&position| position < self.reached)
    }
}
