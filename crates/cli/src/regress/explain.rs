//! Saves a failure as a scenario and a waveform, and words its report.

use std::io;
use std::path::{Path, PathBuf};

use lm12xx_bench::{AtomicFile, Bench, Time, WaveOptions, Waves};
use lm12xx_regress::{Checkers, Failed, Finding, Reproduction, Suite};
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
    /// The finding of a failed test, and any error in saving it.
    pub fn explain(
        &self,
        failed: &Failed,
        again: Option<Reproduction>,
    ) -> (Finding, io::Result<()>) {
        let title = failed.test.to_string();
        let rerun = self.regress_command(failed);
        let mut finding = Finding::default();
        finding.position = failed.position;
        let details = &mut finding.details;
        details.insert("test".into(), title.clone().into());
        let Some(again) = again else {
            // After Ctrl-C, or with RTL that does not repeat itself.
            let (kind, cycle) = (&failed.cause.kind, failed.cycle);
            let failure = json!({"kind": kind, "cycle": cycle, "message": failed.message});
            details.insert("failure".into(), failure);
            finding.report = format!("FAIL {title}: {}\n  rerun:  {rerun}", failed.message);
            return (finding, Ok(()));
        };
        let Reproduction {
            scenario, failure, ..
        } = &again;
        details.extend(report::failure_json(failure));
        details.insert("steps".into(), scenario.steps.len().into());

        let path = self.folder.map(|folder| folder.join(file_name(failed)));
        let flags = self.args.sides.flags();
        let saved = path.map(|path| save(&again, &title, &path, self.sides, &flags, details));
        let saved = saved.transpose();
        if let Ok(Some(report)) = &saved {
            finding.report.clone_from(report);
        } else {
            details.insert("rerun".into(), rerun.clone().into());
            let step = failure
                .step
                .map(|index| scenario.steps[index].display(scenario.chip).to_string());
            let pointers = Pointers {
                during: step.map(|step| format!("{step:.100}")),
                rerun: Some(rerun),
                ..Pointers::default()
            };
            finding.report = report::failure_text(&title, failure, &pointers);
        }
        if !self.args.no_shrink {
            finding.set_shrunk(scenario);
            finding.report += &shrunk_text(&again);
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

/// Writes the scenario and its waveform, and gives the report. The paths go into `details`,
/// with a command that runs it again with `flags`.
pub fn save(
    case: &Reproduction,
    title: &str,
    path: &Path,
    sides: &Sides,
    flags: &str,
    details: &mut Map<String, Value>,
) -> io::Result<String> {
    AtomicFile::save(path, case.scenario.to_string())?;
    let waves = path.with_extension("vcd");
    let layout = save_waves(case, &waves, sides)?;
    let rerun = format!("lm12xx run {}{flags}", shell_path(path));
    details.insert("scenario".into(), path.to_string_lossy().into());
    if let Some(layout) = &layout {
        details.insert("waves".into(), waves.to_string_lossy().into());
        details.insert("layout".into(), layout.to_string_lossy().into());
    }
    details.insert("rerun".into(), rerun.clone().into());
    let pointers = Pointers {
        during: Some(report::during(path, &case.scenario, &case.failure)),
        rerun: Some(rerun),
        layout: layout.as_deref(),
    };
    Ok(report::failure_text(title, &case.failure, &pointers))
}

/// Gives the path of the layout, unless Ctrl-C comes first.
fn save_waves(case: &Reproduction, path: &Path, sides: &Sides) -> io::Result<Option<PathBuf>> {
    let chip = case.scenario.part();
    let pair = sides.pair_at(chip, case.start);
    let mut options = WaveOptions::default();
    let at = sides.terms().clock.start_of(case.failure.cycle);
    options.window = at - WINDOW..at + WINDOW;
    options.inner = sides.traced_at(chip, case.start);
    let mut waves = Waves::create(path, &pair, options)?;
    Bench::new(pair, (&mut waves, Checkers::new(chip))).play(&case.scenario);
    if lm12xx_bench::interrupted() {
        return Ok(None);
    }
    recorder::close(waves, Some(&case.failure)).map(Some)
}

/// Such as `lm1262-4117.scn` or `lm1262-registers-bit-bash.scn`.
fn file_name(failed: &Failed) -> impl AsRef<Path> {
    let name = failed.test.name.trim_start_matches("seed ");
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
    format!("{}-{name}.scn", failed.test.part)
}

/// The lines that end the report of a shrunk scenario.
pub fn shrunk_text(case: &Reproduction) -> String {
    let (before, after) = (case.steps_before, case.scenario.steps.len());
    let mut text = format!("\n  shrunk: from {before} steps to {after}");
    let printed = case.scenario.to_string();
    // Past `chip` and `seed`.
    let lines: Vec<_> = printed.lines().skip(2).collect();
    if lines.len() <= MOST_LINES_SHOWN {
        for line in lines {
            text += &format!("\n            {line:.100}");
        }
    }
    text
}
