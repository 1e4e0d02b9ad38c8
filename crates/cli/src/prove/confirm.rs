//! Runs a difference between two netlists on the RTL itself, and saves what shows it.

use anyhow::{Context, Result, ensure};
use lm12xx_bench::{AtomicFile, Bench, Fault, Lockstep, Scenario, interrupted};
use lm12xx_model::Part;
use lm12xx_prove::{Difference, Duel};
use lm12xx_regress::{Checkers, shrink};
use serde_json::{Map, Value, json};

use super::Prover;
use crate::console::note;
use crate::regress::explain::{Case, shrunk_text};
use crate::report::{self, Pointers, Verdict};
use crate::sides::{Side, SideArgs, Sides};

/// How many random starts of the flops each scenario gets.
const STARTS: u64 = 64;

impl Prover {
    /// The report of a difference. Its details go into `json`.
    pub(super) fn explain(
        &self,
        chip: Part,
        difference: &Difference,
        json: &mut Map<String, Value>,
    ) -> Result<String> {
        let ports = Vec::from_iter(difference.ports.iter().map(|port| port.name));
        let found = json!({"cycle": difference.cycle, "signals": ports});
        json.insert("difference".into(), found);
        let (ours, theirs) = (self.reference_name(), self.rtl.name());
        let headline = format!("DIFFERENT {chip}: {theirs} does not equal {ours}");
        let (ports, cycle) = (ports.join(", "), difference.cycle);
        let in_the_netlists = format!("{headline}: in {ports} at cycle {cycle}");
        let Some(folder) = &self.out else {
            return Ok(in_the_netlists);
        };
        note!("{chip}: the netlists differ in {ports}; simulating that");

        let is_lockstep = self.reference.path.is_none() && !self.rtl.only_rtl;
        let args = SideArgs {
            rtl: self.rtl.path.clone(),
            only: (!is_lockstep).then_some(Side::Rtl),
            no_inner_signals: self.no_inner_signals,
            ..SideArgs::default()
        };
        let sides = args.build_from(self.rtl.clone(), &[chip]);
        let sides = sides.with_context(|| format!("{in_the_netlists}, but cannot be simulated"))?;
        // One scenario drives both, so they must agree on when its steps begin.
        let mut reference = self.reference.clone();
        reference.terms = self.rtl.terms.clone();
        let reference = (!is_lockstep).then(|| args.build_from(reference, &[chip]));
        let reference = reference.transpose()?;
        let starts = if difference.hinges_on_unknowns {
            STARTS
        } else {
            2
        };
        let shown = difference.scenarios.iter().find_map(|found| {
            let scenario = (0..starts).find_map(|seed| {
                let seed = found.seed.wrapping_add(seed);
                let scenario = Scenario::new(chip, seed, found.steps.clone());
                confirm(&scenario, &sides, reference.as_ref())
            })?;
            let start = sides.start(chip, scenario.seed);
            let mut bench = Bench::new(sides.pair_at(chip, start), Checkers::new(chip));
            let failure = bench.play(&scenario).failure?;
            Some((found.steps.len(), scenario, start, failure))
        });
        ensure!(!interrupted(), "interrupted");

        let path = folder.join(format!("{chip}-difference.scn"));
        json.insert("confirmed".into(), shown.is_some().into());
        let Some((length, scenario, start, failure)) = shown else {
            let scenario = difference.scenarios.last().map(ToString::to_string);
            let saved = AtomicFile::save(&path, scenario.unwrap_or_default());
            if Verdict::Fail.outlasts(saved)?.is_none() {
                return Ok(in_the_netlists);
            }
            json.insert("scenario".into(), path.to_string_lossy().into());
            let cause = match difference.hinges_on_unknowns {
                true => {
                    "it takes certain values of an x, a net with no driver or with two, or a flop without reset, which silicon may have"
                }
                false => {
                    "look for `ifdef SYNTHESIS, translate_off, full_case or an incomplete sensitivity list"
                }
            };
            return Ok(format!(
                "{in_the_netlists}\n  simulation does not show this, so synthesis and simulation differ:\n  {cause}\n  inputs: {}",
                path.display()
            ));
        };
        json.extend(report::failure_json(&failure));
        json.insert("cycles".into(), (failure.cycle + 1).into());
        json.insert("steps".into(), scenario.steps.len().into());
        let case = Case {
            title: chip.name(),
            scenario: &scenario,
            start,
            failure: &failure,
        };
        let report = case.save(&path, &sides, &args.flags(), json);
        let unsaved = || report::failure_text(chip.name(), &failure, &Pointers::default());
        let report = Verdict::Fail.outlasts(report)?.unwrap_or_else(unsaved);
        let shrunk = shrunk_text(length, &scenario);
        Ok(format!("{headline}\n{report}{shrunk}"))
    }
}

/// The scenario shrunk, if it shows a difference from `reference`, or else from the model.
fn confirm(scenario: &Scenario, sides: &Sides, reference: Option<&Sides>) -> Option<Scenario> {
    let chip = scenario.part();
    let start = sides.start(chip, scenario.seed);
    let design = || sides.pair_at(chip, start);
    let shrunk = |pair: &dyn Fn() -> Lockstep| {
        let fault = Bench::new(pair(), ()).play(scenario).failure?.fault;
        matches!(fault, Fault::Mismatch(_) | Fault::Halted(_)).then(|| shrink(scenario, pair))
    };
    let Some(reference) = reference else {
        return shrunk(&design);
    };
    let duel = Duel {
        // It must not share the design's luck, as their flops start independently.
        reference: &|| reference.pair_at(chip, !start),
        design: &design,
    };
    let shrunk = shrunk(&|| duel.pair())?;
    (duel.with_expectations(&shrunk)).or_else(|| duel.with_expectations(scenario))
}
