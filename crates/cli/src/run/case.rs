//! Runs one scenario of `lm12xx run`, and reports on it.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use lm12xx_bench::{Bench, Outcome, Scenario, TransferLog, WaveOptions};
use lm12xx_regress::{Blame, Checkers};
use serde_json::{Map, Value};

use super::Args;
use crate::analog;
use crate::console::{note, shell_path};
use crate::recorder;
use crate::report::{self, Pointers, Verdict};
use crate::sides::{Side, Sides};

pub struct Case {
    pub path: PathBuf,
    pub scenario: Scenario,
    /// Whether it takes `--chip` to run just this from its file.
    pub needs_chip: bool,
}

pub struct Ran<'a> {
    case: &'a Case,
    pub outcome: Outcome,
    log: Option<TransferLog>,
    layout: Option<PathBuf>,
}

impl Case {
    pub fn short_name(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        format!("{stem}-{}", self.scenario.part())
    }

    pub fn run(&self, args: &Args, sides: &Sides, waves: Option<&Path>) -> Result<Ran<'_>> {
        let Self { path, scenario, .. } = self;
        let duration = scenario.duration()?;
        report::announce_if_long(path, duration);
        let start = sides.start(scenario.part(), scenario.seed);
        let pair = sides.pair_at(scenario.part(), start);
        let mut options = WaveOptions::default();
        options.inner = waves.and_then(|_| sides.traced_at(scenario.part(), start));
        options.analog = args.analog.then(|| analog::voltages(scenario.chip));
        let open = |waves| recorder::open(waves, path, &pair, duration, options);
        let mut waves = waves.map(open).transpose()?;
        let mut log = args.transfers.then(TransferLog::default);
        let observer = (Checkers::new(scenario.part()), (&mut waves, &mut log));
        let mut outcome = Bench::new(pair, observer).play(scenario);
        let failure = outcome.failure.as_ref();
        let layout = waves.map(|waves| recorder::close(waves, failure));
        let layout = Verdict::of(failure).outlasts(layout.transpose())?.flatten();

        if let Some(failure) = &mut outcome.failure {
            let trial = |chip, seed| sides.silent_pair_at(chip, sides.start(chip, seed));
            Blame::new(trial).name(scenario, failure);
        }
        let has_checked = sides.only().is_none() || outcome.checks > 0 || outcome.failure.is_some();
        ensure!(
            has_checked,
            "{}: with one side alone and no expectation, nothing was checked",
            path.display()
        );
        if args.json && sides.only() == Some(Side::Rtl) {
            // A run of its own, so that the reads are in neither the waveform nor the verdict.
            let mut bench = Bench::new(sides.pair(scenario.part(), scenario.seed), ());
            bench.play(scenario);
            outcome.registers = bench.read_back().unwrap_or_default();
        }
        for warning in &outcome.warnings {
            note!(
                "warning: {} ({}): {warning}",
                path.display(),
                scenario.part()
            );
        }
        Ok(Ran {
            case: self,
            outcome,
            log,
            layout,
        })
    }
}

impl Ran<'_> {
    pub fn verdict(&self) -> Verdict {
        Verdict::of(self.outcome.failure.as_ref())
    }

    pub fn text(&self, args: &Args) -> String {
        let Case {
            path,
            scenario,
            needs_chip,
        } = self.case;
        let (chip, title) = (
            scenario.part(),
            format!("{} {}", scenario.part(), path.display()),
        );
        let transfers = self.log.iter().flat_map(|log| &log.transfers);
        let mut lines: Vec<_> = transfers
            .map(|transfer| {
                format!(
                    "{:>12}  {}",
                    format!("{:.3}", transfer.start),
                    transfer.display(scenario.chip)
                )
            })
            .collect();
        let Some(failure) = &self.outcome.failure else {
            let Outcome {
                cycles,
                skipped,
                checks,
                ..
            } = self.outcome;
            let cycles = report::cycles_text(cycles, skipped);
            lines.push(format!("PASS {title}: {cycles}, {checks} expectations"));
            lines.extend(self.layout.as_deref().map(report::view_line));
            return lines.join("\n");
        };
        let during = report::during(path, scenario, failure);
        let mut rerun = format!("lm12xx run {}{}", shell_path(path), args.sides.flags());
        if *needs_chip {
            rerun += &format!(" --chip {chip}");
        }
        // With no waveform yet, the rerun makes the one that the view command opens.
        let to_come = Path::new("waves").join(self.case.short_name() + ".gtkw");
        if self.layout.is_none() {
            rerun += &format!(" --waves {}", shell_path(&to_come.with_extension("vcd")));
        }
        let layout = self.layout.as_deref().or(Some(&to_come));
        lines.push(report::failure_text(
            &title,
            failure,
            &Pointers {
                during: Some(during),
                rerun: Some(rerun),
                layout,
            },
        ));
        lines.join("\n")
    }

    pub fn json(&self) -> Map<String, Value> {
        let Case { path, scenario, .. } = self.case;
        let mut object = report::outcome_json(&self.outcome);
        object.insert("file".into(), path.to_string_lossy().into());
        object.insert("chip".into(), scenario.part().name().into());
        if let Some(index) = self
            .outcome
            .failure
            .as_ref()
            .and_then(|failure| failure.step)
        {
            object.insert("line".into(), scenario.line_of(index).into());
        }
        if let Some(log) = &self.log {
            let transfers = log
                .transfers
                .iter()
                .map(|transfer| report::transfer_json(transfer, scenario.chip));
            object.insert("transfers".into(), transfers.collect());
        }
        object
    }
}
