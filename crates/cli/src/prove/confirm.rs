//! Reports a difference between two netlists, and saves the scenario that shows it.

use anyhow::{Context, Result, ensure};
use lm12xx_bench::{AtomicFile, interrupted};
use lm12xx_model::Part;
use lm12xx_prove::Difference;
use serde_json::{Map, Value, json};

use super::Prover;
use crate::console::note;
use crate::regress::explain::{save, shrunk_text};
use crate::report::{self, Pointers, Verdict};
use crate::sides::{Side, SideArgs};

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
        let shown = difference.confirm(&sides, reference.as_ref().map(|it| it as _));
        ensure!(!interrupted(), "interrupted");

        let path = folder.join(format!("{chip}-difference.scn"));
        json.insert("confirmed".into(), shown.is_some().into());
        let Some(case) = shown else {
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
        json.extend(report::failure_json(&case.failure));
        json.insert("cycles".into(), (case.failure.cycle + 1).into());
        json.insert("steps".into(), case.scenario.steps.len().into());
        let report = save(&case, chip.name(), &path, &sides, &args.flags(), json);
        let unsaved = || report::failure_text(chip.name(), &case.failure, &Pointers::default());
        let report = Verdict::Fail.outlasts(report)?.unwrap_or_else(unsaved);
        Ok(format!("{headline}\n{report}{}", shrunk_text(&case)))
    }
}
