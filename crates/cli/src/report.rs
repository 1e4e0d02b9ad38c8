//! The words and JSON keys in which every command reports an outcome.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use lm12xx_bench::rules::Rule;
use lm12xx_bench::{Failure, Fault, Mismatch, Outcome, Pattern, Scenario, Signal, Time, Transfer};
use lm12xx_model::{Chip, Outputs, Port};
use lm12xx_regress::Waived;
use serde_json::{Map, Value, json};

use crate::console::{note, say, shell_path};

/// How a command ended, with its exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Pass = 0,
    Fail = 1,
    /// A proof that ran out of time.
    Undecided = 2,
    Incomplete = 130,
}

impl Verdict {
    pub fn of(failure: Option<&Failure>) -> Self {
        match failure.map(|failure| &failure.fault) {
            None => Self::Pass,
            Some(Fault::Interrupted) => Self::Incomplete,
            Some(_) => Self::Fail,
        }
    }

    /// A pass whose files cannot be `written` is no verdict, but a failure stays a failure.
    pub fn outlasts<T>(self, written: Result<T, impl Into<anyhow::Error>>) -> Result<Option<T>> {
        match written.map_err(Into::into) {
            Err(error) if self != Self::Pass => {
                note!("warning: {error:#}");
                Ok(None)
            }
            written => written.map(Some),
        }
    }

    /// The value of the JSON key `verdict`.
    pub fn word(self) -> &'static str {
        if self == Self::Pass { "pass" } else { "fail" }
    }
}

/// What a report adds to a failure: where it happened and what to do next.
#[derive(Default)]
pub struct Pointers<'a> {
    /// The step or transfer in progress, and its place.
    pub during: Option<String>,
    /// The command that repeats the failure.
    pub rerun: Option<String>,
    /// The GTKWave layout that shows it.
    pub layout: Option<&'a Path>,
}

/// The step of the scenario at `path` that was in progress at a failure, and its place.
pub fn during(path: &Path, scenario: &Scenario, failure: &Failure) -> String {
    failure.step.map_or("power-on".into(), |index| {
        let step = scenario.steps[index].display(scenario.chip).to_string();
        format!(
            "{step:.100}   ({}:{})",
            path.display(),
            scenario.line_of(index)
        )
    })
}

/// Announces a long run, so that it does not look like a hang.
pub fn announce_if_long(path: &Path, duration: Time) {
    if duration > Time::from_ms(5_000) {
        let (name, cycles) = (path.display(), duration.cycle() / 1_000_000);
        note!("note: {name} simulates up to {duration:.1} ({cycles} million cycles)");
    }
}

/// A failure of the test called `title`, in a few lines.
pub fn failure_text(title: &str, failure: &Failure, pointers: &Pointers) -> String {
    if failure.fault == Fault::Interrupted {
        return format!("INCOMPLETE {title}: {failure}");
    }
    let mut lines = vec![format!("FAIL {title}: {failure}")];
    if let Fault::Mismatch(mismatch) = &failure.fault {
        let several = mismatch.ports().count() > 1;
        lines.extend(mismatch.ports().map(|port| {
            let show = |side: &Outputs| Signal::Output(port).show(Pattern::exactly(side.get(port)));
            let name = if several {
                format!("   {}", port.name)
            } else {
                String::new()
            };
            format!(
                "  model {}   rtl {}{name}",
                show(&mismatch.model),
                show(&mismatch.rtl)
            )
        }));
    }
    lines.extend(failure.rule.map(rule_lines));
    lines.extend(
        pointers
            .during
            .iter()
            .map(|during| format!("  during: {during}")),
    );
    lines.extend(
        pointers
            .rerun
            .iter()
            .map(|rerun| format!("  rerun:  {rerun}")),
    );
    lines.extend(pointers.layout.map(view_line));
    lines.join("\n")
}

/// The lines that name a broken rule and its source, and say how to waive it.
pub fn rule_lines(rule: &Rule) -> String {
    rule.report()
}

/// The lines that list a design's waivers, and warn of those that are `needless`.
pub fn waiver_lines(waivers: &[Waived], needless: &[&str]) -> Vec<String> {
    let listed = waivers.iter().map(|waived| {
        let reason = waived.reason.replace(char::is_control, " ");
        format!("waived: {}: {reason}", waived.rule)
    });
    let warn = |rule| format!("warning: the waiver of {rule} was not needed, so it can be removed");
    listed.chain(needless.iter().map(warn)).collect()
}

/// The line that says how to open a waveform.
pub fn view_line(layout: &Path) -> String {
    format!("  view:   gtkwave {}", shell_path(layout))
}

/// The length of a run, and how much of it the RTL was not clocked for.
pub fn cycles_text(cycles: u64, skipped: u64) -> String {
    match skipped {
        0 => format!("{cycles} cycles"),
        _ => format!(
            "{cycles} cycles ({} clocked, {skipped} skipped)",
            cycles.saturating_sub(skipped)
        ),
    }
}

/// The same as JSON keys.
pub fn cycles_json(cycles: u64, skipped: u64) -> [(String, Value); 3] {
    let clocked = cycles.saturating_sub(skipped);
    [
        ("cycles", cycles),
        ("cycles_clocked", clocked),
        ("cycles_skipped", skipped),
    ]
    .map(|(key, count)| (key.into(), count.into()))
}

/// The JSON keys of one outcome.
pub fn outcome_json(outcome: &Outcome) -> Map<String, Value> {
    let mut object = Map::new();
    object.insert(
        "verdict".into(),
        Verdict::of(outcome.failure.as_ref()).word().into(),
    );
    object.extend(cycles_json(outcome.cycles, outcome.skipped));
    object.insert("checks".into(), outcome.checks.into());
    object.insert("registers".into(), registers_json(&outcome.registers));
    object.insert(
        "warnings".into(),
        outcome.warnings.iter().map(ToString::to_string).collect(),
    );
    object.extend(outcome.failure.iter().flat_map(failure_json));
    object
}

/// The JSON key `failure`, and `mismatch` or `incomplete` where they apply.
pub fn failure_json(failure: &Failure) -> Map<String, Value> {
    let mut object = Map::new();
    let kind = match &failure.fault {
        Fault::Mismatch(mismatch) => {
            object.insert("mismatch".into(), mismatch_json(mismatch));
            "mismatch"
        }
        Fault::Interrupted => {
            object.insert("incomplete".into(), true.into());
            "interrupted"
        }
        Fault::Violation { .. } => "violation",
        Fault::Halted(_) => "halted",
        _ => "expectation",
    };
    let message = failure.to_string();
    object.insert(
        "failure".into(),
        json!({"kind": kind, "cycle": failure.cycle, "message": message, "rule": failure.rule.map(rule_json)}),
    );
    object
}

/// A rule as JSON.
pub fn rule_json(rule: &Rule) -> Value {
    json!({
        "name": rule.name,
        "origin": rule.origin.word(),
        "source": rule.source(),
        "text": rule.text,
        "waiver": rule.waiver_line(),
    })
}

fn mismatch_json(mismatch: &Mismatch) -> Value {
    let values = |side: &Outputs| -> Value {
        mismatch
            .ports()
            .map(|port: Port| (port.name, side.get(port)))
            .collect()
    };
    json!({
        "cycle": mismatch.cycle,
        "signals": mismatch.ports().map(|port| port.name).collect::<Value>(),
        "model": values(&mismatch.model),
        "rtl": values(&mismatch.rtl),
    })
}

/// The JSON key `registers`.
pub fn registers_json(registers: &BTreeMap<u8, u8>) -> Value {
    registers
        .iter()
        .map(|(address, &value)| (format!("0x{address:02X}"), value))
        .collect()
}

/// One transfer as JSON. `bytes` starts with the address byte, and `acks` goes with it.
pub fn transfer_json(transfer: &Transfer, chip: Chip) -> Value {
    json!({
        "time_s": transfer.start.as_secs_f64(),
        "bytes": transfer.bytes.iter().map(|byte| byte.value).collect::<Value>(),
        "acks": transfer.bytes.iter().map(|byte| byte.ack).collect::<Value>(),
        "stop": transfer.stopped,
        "text": transfer.display(chip).to_string(),
    })
}

/// Runs a command. With `--json`, an error also gives the one object that standard output owes.
pub fn with_json_errors(json: bool, command: impl FnOnce() -> Result<Verdict>) -> Result<Verdict> {
    command().inspect_err(|error| {
        if json {
            _ = say!("{}", error_json(error));
        }
    })
}

/// The report of a run that ended with `error`. After an interruption, that is the only cause.
pub fn error_json(error: &anyhow::Error) -> Value {
    match lm12xx_bench::interrupted() {
        true => json!({"verdict": "fail", "cycles": 0, "error": "interrupted", "incomplete": true}),
        false => json!({"verdict": "fail", "cycles": 0, "error": format!("{error:#}")}),
    }
}
