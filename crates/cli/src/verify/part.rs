//! One part of `verify` on one chip, in the same form whichever it is.

use std::collections::BTreeSet;
use std::io;
use std::time::{Duration, Instant};

use anyhow::Result;
use lm12xx_bench::interrupted;
use lm12xx_model::Part;
use lm12xx_regress::Results;
use serde_json::{Value, json};

use crate::console::note;
use crate::lint::Linted;
use crate::prove::Proof;
use crate::regress::summary;
use crate::report::{self, Verdict};
use crate::sides::Sides;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Pass,
    Fail,
    /// A proof that neither succeeded nor found a difference.
    Undecided,
    NotRun,
    /// It could not be carried out.
    Error,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Undecided => "undecided",
            Self::NotRun => "not run",
            Self::Error => "error",
        }
    }
}

pub struct Found {
    pub status: Status,
    /// For the table.
    pub summary: String,
    /// For above the table: what went wrong, in full.
    pub details: String,
    /// What the part's own command prints with `--json`.
    pub report: Value,
}

pub struct Row {
    pub chip: Part,
    pub name: &'static str,
    pub found: Found,
    pub took: Duration,
}

impl Row {
    pub fn run(chip: Part, name: &'static str, work: impl FnOnce() -> Result<Found>) -> Self {
        let started = Instant::now();
        let ended = (!interrupted()).then(|| {
            note!("{chip}: {name}");
            work()
        });
        let found = match ended {
            Some(Ok(found)) if found.status == Status::Fail || !interrupted() => found,
            Some(Err(error)) if !interrupted() => Found {
                details: format!("error: {chip} {name}: {error:#}"),
                ..Found::plain(Status::Error, "it could not be carried out".into())
            },
            _ => Found::not_run("interrupted"),
        };
        Self {
            chip,
            name,
            found,
            took: started.elapsed(),
        }
    }

    pub fn json(&self) -> Value {
        json!({
            "chip": self.chip.name(),
            "part": self.name,
            "status": self.found.status.word(),
            "summary": self.found.summary,
            "details": self.found.details,
            "seconds": self.took.as_millis() as f64 / 1e3,
            "report": self.found.report,
        })
    }
}

impl Found {
    fn plain(status: Status, summary: String) -> Self {
        Self {
            status,
            summary,
            details: String::new(),
            report: Value::Null,
        }
    }

    pub fn not_run(why: &str) -> Self {
        Self::plain(Status::NotRun, why.into())
    }

    pub fn undecided(why: String) -> Self {
        Self::plain(Status::Undecided, why)
    }

    pub fn by_regression(
        (results, unsaved): (Results, io::Result<()>),
        sides: &Sides,
    ) -> Result<Self> {
        if let Err(error) = unsaved {
            note!("warning: a failure was not saved: {error}");
        }
        let totals = results.totals();
        let how = if sides.only().is_some() {
            "at the pins"
        } else {
            "in lockstep"
        };
        let (status, summary) = match totals.failed {
            0 => {
                anyhow::ensure!(results.has_passed(), "the regression did not finish");
                let cycles = report::cycles_text(totals.cycles, totals.skipped);
                (
                    Status::Pass,
                    format!("{} tests {how}, {cycles}", totals.passed),
                )
            }
            failed => (
                Status::Fail,
                format!("{failed} of {} tests fail {how}", totals.tests()),
            ),
        };
        Ok(Self {
            status,
            summary,
            details: summary::failures_text(&results),
            report: results.to_json(),
        })
    }
}

impl From<Linted> for Found {
    fn from(linted: Linted) -> Self {
        let rules = BTreeSet::from_iter(linted.findings.iter().map(|finding| finding.rule.name));
        let (status, summary) = match (linted.passed(), linted.waived.len()) {
            (true, 0) => (Status::Pass, "no finding".into()),
            (true, waived) => (Status::Pass, format!("no finding but {waived} waived")),
            (false, _) => (Status::Fail, Vec::from_iter(rules).join(", ")),
        };
        let details = if linted.passed() {
            String::new()
        } else {
            linted.text()
        };
        Self {
            status,
            summary,
            details,
            report: linted.json(),
        }
    }
}

impl From<Proof> for Found {
    fn from(proof: Proof) -> Self {
        let said = proof
            .text
            .split_once(": ")
            .map_or("", |(_, said)| said)
            .to_owned();
        let (status, summary, details) = match proof.verdict {
            Verdict::Pass => (Status::Pass, said, String::new()),
            Verdict::Fail => (
                Status::Fail,
                "there are inputs that tell the two apart".into(),
                proof.text,
            ),
            _ => (Status::Undecided, said, String::new()),
        };
        Self {
            status,
            summary,
            details,
            report: proof.json.into(),
        }
    }
}
