//! The report of a regression or a merge.

use std::collections::BTreeSet;
use std::io;

use lm12xx_regress::{Delay, Group, Results, Shard, Stop};
use serde_json::Value;

use crate::report::{self, Verdict};
use crate::report_files::Report;

const MOST_NAMED_TESTS: usize = 4;
const MOST_NAMED_PORTS: usize = 4;
const MOST_NAMED_HOLES: usize = 40;

pub struct Summary {
    pub results: Results,
    /// The end of the last line.
    pub how: String,
    /// Whether `merge` is to read it.
    pub is_shard: bool,
}

impl Report for Summary {
    fn verdict(&self) -> Verdict {
        match self.results.stopped {
            Some(Stop::Interrupted) => Verdict::Incomplete,
            _ if self.results.has_passed() => Verdict::Pass,
            _ => Verdict::Fail,
        }
    }

    fn text(&self) -> String {
        text(&self.results, &self.how)
    }

    fn json(&self) -> Value {
        match self.is_shard {
            true => self.results.to_shard_json(),
            false => self.results.to_json(),
        }
    }

    fn junit(&self) -> io::Result<String> {
        let mut xml = Vec::new();
        self.results.write_junit(&mut xml)?;
        String::from_utf8(xml).map_err(io::Error::other)
    }
}

/// The report of each group of failures, and of a delay behind them. Empty if nothing failed.
pub fn failures_text(results: &Results) -> String {
    let groups = results.groups();
    let each = groups.iter().map(|group| group_text(results, group));
    Vec::from_iter(each.chain(results.delay.as_ref().map(delay_text))).join("\n")
}

fn text(results: &Results, how: &str) -> String {
    let groups = results.groups();
    let mut lines = Vec::from_iter((!groups.is_empty()).then(|| failures_text(results)));
    for chip in &results.plan.parts {
        let totals = results.chips.get(chip.name()).copied().unwrap_or_default();
        let (passed, failed) = (totals.passed, totals.failed);
        let cycles = report::cycles_text(totals.cycles, totals.skipped);
        lines.push(format!(
            "{chip}: {passed} passed, {failed} failed, {cycles}"
        ));
    }
    lines.extend(coverage_lines(results));
    let needless = results.needless_waivers();
    lines.extend(report::waiver_lines(&results.waivers, &needless));

    let totals = results.totals();
    let word = match results.stopped {
        Some(Stop::Interrupted) => "INCOMPLETE",
        _ if results.has_passed() => "PASS",
        _ => "FAIL",
    };
    let mut last = word.to_owned();
    if results.shard != Shard::WHOLE {
        last += &format!(" shard {}", results.shard);
    }
    last += &format!(": {} passed, {} failed", totals.passed, totals.failed);
    match groups.len() {
        0 => {}
        1 => last += " from 1 cause",
        causes => last += &format!(" from {causes} causes"),
    }
    if results.not_run() > 0 {
        last += &format!(", {} not run", results.not_run());
    }
    if results.stopped == Some(Stop::Uncovered) {
        last += ", and bins are left that no seed fills";
    }
    let cycles = report::cycles_text(totals.cycles, totals.skipped);
    lines.push(format!("{last}; {cycles}{how}"));
    lines.join("\n")
}

fn group_text(results: &Results, group: &Group) -> String {
    let shortest = group.shortest;
    let mut text = results.finding(shortest).map_or_else(
        || format!("FAIL {}: {}", shortest.test, shortest.message),
        |finding| finding.report.clone(),
    );
    let lines = shortest.cause.rule().map(report::rule_lines);
    if let Some(lines) = lines.filter(|_| !text.contains("\n  rule:")) {
        text += &format!("\n{lines}");
    }
    for failed in &group.related {
        text += &format!("\n  akin:   {}", failed.cause.signals.join(", "));
        text.extend(
            failed
                .cause
                .rule
                .iter()
                .map(|rule| format!(", rule {rule}")),
        );
        let saved = results
            .finding(failed)
            .and_then(|finding| finding.details.get("scenario")?.as_str());
        text.extend(saved.map(|path| format!("   ({path})")));
    }
    let others = group
        .members
        .iter()
        .filter(|failed| failed.position != shortest.position);
    let named: Vec<_> = others
        .take(MOST_NAMED_TESTS)
        .map(|f| f.test.to_string())
        .collect();
    if !named.is_empty() {
        text += &format!("\n  also:   {}", named.join(", "));
    }
    match group.members.len() - 1 - named.len() {
        0 => text + "\n",
        more => format!("{text} and {more} more\n"),
    }
}

fn delay_text(delay: &Delay) -> String {
    let lag = |&cycles: &i64| {
        let unit = if cycles.unsigned_abs() == 1 {
            "cycle"
        } else {
            "cycles"
        };
        let way = if cycles > 0 { "later" } else { "earlier" };
        format!("{} {unit} {way}", cycles.unsigned_abs())
    };
    let ends = BTreeSet::from_iter(delay.cycles.first().into_iter().chain(delay.cycles.last()));
    let lags = Vec::from_iter(ends.into_iter().map(lag)).join(" to ");
    let mut ports = Vec::from_iter(delay.ports.iter().map(String::as_str));
    if ports.len() > MOST_NAMED_PORTS {
        ports.splice(MOST_NAMED_PORTS.., ["others"]);
    }
    format!(
        "note: most tests fail by a delay. In those that were run again on each side alone, the RTL\n\
         \x20     passes, and shows the model's values {lags} ({}).\n\
         \x20     If your latencies are meant to differ, use `--only rtl`, or `only = \"rtl\"` in lm12xx.toml.",
        ports.join(", ")
    )
}

fn coverage_lines(results: &Results) -> Vec<String> {
    let (bins, holes) = (results.coverage.bins(), results.coverage.holes().count());
    let mut lines = vec![format!("coverage: {} of {bins} bins", bins - holes)];
    // Holes say little of a shard, or where tests failed or were not run.
    if results.has_passed() && results.shard == Shard::WHOLE
        || results.stopped == Some(Stop::Uncovered)
    {
        let named = results.coverage.holes().take(MOST_NAMED_HOLES);
        lines.extend(named.map(|name| format!("  hole: {name}")));
        if holes > MOST_NAMED_HOLES {
            lines.push(format!(
                "  and {} more holes, which --json lists",
                holes - MOST_NAMED_HOLES
            ));
        }
    }
    lines
}
