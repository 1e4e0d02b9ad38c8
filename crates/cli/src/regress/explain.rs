//! Turns a failed test into a small scenario, a waveform and a report.

use std::io;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use lm12xx_bench::{AtomicFile, Bench, Failure, Fault, Scenario, Time, WaveOptions, Waves};
use lm12xx_regress::{Blame, Checkers, Failed, Finding, Group, Suite, shrink};
use serde_json::{Map, Value, json};

use super::Args;
use crate::console::shell_path;
use crate::recorder;
use crate::report::{self, Pointers};
use crate::sides::Sides;

/// The waveform shows this much before the failure: some thirty lines, or ten bytes at 100 kHz.
const WINDOW: Time = Time::from_ms(1);
/// Scenarios up to this long are printed in the report.
const MOST_LINES_SHOWN: usize = 16;

pub struct Explainer<'a> {
    pub args: &'a Args,
    pub suite: &'a Suite,
    pub sides: &'a Sides,
    /// Where to save, if anywhere.
    pub folder: Option<&'a PathBuf>,
}

impl Explainer<'_> {
    /// A finding for each group, and the first error in saving one.
    pub fn explain_all(
        &self,
        groups: &[Group],
        jobs: NonZero<usize>,
    ) -> (Vec<Finding>, io::Result<()>) {
        let next = AtomicUsize::new(0);
        let work = || {
            let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let turns =
                turns.map_while(|turn| Some((turn, self.explain(groups.get(turn)?.shortest))));
            turns.collect::<Vec<_>>()
        };
        let mut all = thread::scope(|scope| {
            let helpers = (1..jobs.get().min(groups.len())).map(|_| scope.spawn(work));
            let helpers: Vec<_> = helpers.collect();
            let mut all = work();
            for helper in helpers {
                all.extend(
                    helper
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                );
            }
            all
        });
        all.sort_by_key(|(turn, _)| *turn);
        let (findings, saved): (_, Vec<_>) = all.into_iter().map(|(_, found)| found).unzip();
        (findings, saved.into_iter().collect())
    }

    fn explain(&self, failed: &Failed) -> (Finding, io::Result<()>) {
        let original = self.suite.scenario(failed.position);
        let (chip, seed) = (original.part(), original.seed);
        // `run` will start the flops as this does, so the saved scenario fails the same way there.
        let start = self.sides.start(chip, seed);
        let scenario = match self.args.no_shrink {
            true => Scenario::new(chip, seed, original.steps.clone()),
            false => shrink(&original, || self.sides.pair_at(chip, start)),
        };
        let pair = self.sides.pair_at(chip, start);
        let failure = Bench::new(pair, Checkers::new(chip))
            .play(&scenario)
            .failure;
        let mut failure = failure.filter(|failure| failure.fault != Fault::Interrupted);
        if let Some(failure) = &mut failure {
            Blame::new(|chip, _| self.sides.silent_pair_at(chip, start)).name(&scenario, failure);
        }

        let mut finding = Finding::default();
        finding.position = failed.position;
        let title = failed.test.to_string();
        finding.details.insert("test".into(), title.clone().into());
        let Some(failure) = failure else {
            // After Ctrl-C, or with RTL that does not repeat itself.
            let rerun = self.regress_command(failed);
            finding.report = format!("FAIL {title}: {}\n  rerun:  {rerun}", failed.message);
            let (kind, cycle) = (&failed.cause.kind, failed.cycle);
            let failure = json!({"kind": kind, "cycle": cycle, "message": failed.message});
            finding.details.insert("failure".into(), failure);
            return (finding, Ok(()));
        };
        finding.details.extend(report::failure_json(&failure));
        finding
            .details
            .insert("steps".into(), scenario.steps.len().into());

        let case = Case {
            title: &title,
            scenario: &scenario,
            start,
            failure: &failure,
        };
        let path = self.folder.map(|folder| folder.join(file_name(failed)));
        let flags = self.args.sides.flags();
        let saved = path.map(|path| case.save(&path, self.sides, &flags, &mut finding.details));
        let saved = saved.transpose();
        if let Ok(Some(report)) = &saved {
            finding.report.clone_from(report);
        } else {
            let step = failure
                .step
                .map(|index| scenario.steps[index].display(scenario.chip).to_string());
            let pointers = Pointers {
                during: step.map(|step| format!("{step:.100}")),
                rerun: Some(self.regress_command(failed)),
                ..Pointers::default()
            };
            finding
                .details
                .insert("rerun".into(), pointers.rerun.clone().into());
            finding.report = report::failure_text(&title, &failure, &pointers);
        }
        if !self.args.no_shrink {
            finding.set_shrunk(&scenario);
            finding.report += &shrunk_text(original.steps.len(), &scenario);
        }
        (finding, saved.map(drop))
    }

    fn regress_command(&self, failed: &Failed) -> String {
        let tests = match self.suite.plan().is_random(failed.position) {
            true => format!("--seed {} --tests 1 --no-scenarios", failed.test.seed),
            false if self.args.long => "--tests 0 --long".into(),
            false => "--tests 0".into(),
        };
        let (chip, flags) = (failed.test.part, self.args.sides.flags());
        format!("lm12xx regress --chip {chip} {tests}{flags}")
    }
}

/// A scenario that fails when the RTL's flops start as `start` says.
pub struct Case<'a> {
    pub title: &'a str,
    pub scenario: &'a Scenario,
    pub start: u64,
    pub failure: &'a Failure,
}

impl Case<'_> {
    /// Writes the scenario and its waveform, and gives the report. The paths go into `details`,
    /// with a command that runs it again with `flags`.
    pub fn save(
        &self,
        path: &Path,
        sides: &Sides,
        flags: &str,
        details: &mut Map<String, Value>,
    ) -> io::Result<String> {
        AtomicFile::save(path, self.scenario.to_string())?;
        let waves = path.with_extension("vcd");
        let layout = self.save_waves(&waves, sides)?;
        let rerun = format!("lm12xx run {}{flags}", shell_path(path));
        details.insert("scenario".into(), path.to_string_lossy().into());
        if let Some(layout) = &layout {
            details.insert("waves".into(), waves.to_string_lossy().into());
            details.insert("layout".into(), layout.to_string_lossy().into());
        }
        details.insert("rerun".into(), rerun.clone().into());
        let pointers = Pointers {
            during: Some(report::during(path, self.scenario, self.failure)),
            rerun: Some(rerun),
            layout: layout.as_deref(),
        };
        Ok(report::failure_text(self.title, self.failure, &pointers))
    }

    /// Gives the path of the layout, unless Ctrl-C comes first.
    fn save_waves(&self, path: &Path, sides: &Sides) -> io::Result<Option<PathBuf>> {
        let chip = self.scenario.part();
        let pair = sides.pair_at(chip, self.start);
        let mut options = WaveOptions::default();
        let at = sides.terms().clock.start_of(self.failure.cycle);
        options.window = at - WINDOW..at + WINDOW;
        options.inner = sides.traced_at(chip, self.start);
        let mut waves = Waves::create(path, &pair, options)?;
        Bench::new(pair, (&mut waves, Checkers::new(chip))).play(self.scenario);
        if lm12xx_bench::interrupted() {
            return Ok(None);
        }
        recorder::close(waves, Some(self.failure)).map(Some)
    }
}

/// Such as `lm1262-4117.scn` or `lm1262-registers-bit-bash.scn`.
fn file_name(failed: &Failed) -> impl AsRef<Path> {
    let name = failed.test.name.trim_start_matches("seed ");
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
    format!("{}-{name}.scn", failed.test.part)
}

/// The lines that end the report of a shrunk scenario.
pub fn shrunk_text(before: usize, scenario: &Scenario) -> String {
    let after = scenario.steps.len();
    let mut text = format!("\n  shrunk: from {before} steps to {after}");
    let printed = scenario.to_string();
    // Past `chip` and `seed`.
    let lines: Vec<_> = printed.lines().skip(2).collect();
    if lines.len() <= MOST_LINES_SHOWN {
        for line in lines {
            text += &format!("\n            {line:.100}");
        }
    }
    text
}
