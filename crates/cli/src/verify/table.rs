//! The one verdict of `verify`, as text, JSON and JUnit.

use std::io;

use anyhow::Result;
use lm12xx_bench::interrupted;
use lm12xx_model::Part;
use lm12xx_regress::{Waived, junit_text};
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Value, json};

use super::part::{Found, Row, Status};
use crate::report::{self, Verdict};
use crate::report_files::Report;

pub struct Table {
    requires_proof: bool,
    has_random_tests: bool,
    parts: Vec<Row>,
    pub waivers: Vec<Waived>,
}

impl Table {
    pub fn new(requires_proof: bool, has_random_tests: bool) -> Self {
        Self {
            requires_proof,
            has_random_tests,
            parts: Vec::new(),
            waivers: Vec::new(),
        }
    }

    /// Carries out a part, and gives it a row.
    pub fn run(
        &mut self,
        chip: Part,
        name: &'static str,
        work: impl FnOnce() -> Result<Found>,
    ) -> Status {
        let part = Row::run(chip, name, work);
        let status = part.found.status;
        self.parts.push(part);
        status
    }

    /// Whether every part of `chip` has passed, but for a proof that says nothing either way.
    pub fn is_clean(&self, chip: Part) -> bool {
        self.parts
            .iter()
            .filter(|part| part.chip == chip)
            .all(|part| match part.found.status {
                Status::Pass => true,
                Status::Undecided | Status::NotRun => part.name == "prove",
                Status::Fail | Status::Error => false,
            })
    }

    fn named(&self, status: Status) -> Option<String> {
        let parts = self.parts.iter().filter(|part| part.found.status == status);
        let names = Vec::from_iter(parts.map(|part| format!("{} {}", part.chip, part.name)));
        (!names.is_empty()).then(|| names.join(", "))
    }

    fn is_proved(&self) -> bool {
        let mut proofs = self
            .parts
            .iter()
            .filter(|part| part.name == "prove")
            .peekable();
        proofs.peek().is_some() && proofs.all(|part| part.found.status == Status::Pass)
    }

    /// The verdict, and its line.
    fn conclusion(&self) -> (Verdict, String) {
        if let Some(failed) = self.named(Status::Fail) {
            (Verdict::Fail, format!("FAIL: {failed}"))
        } else if interrupted() {
            (Verdict::Incomplete, "INCOMPLETE: interrupted".into())
        } else if let Some(broken) = self.named(Status::Error) {
            (
                Verdict::Undecided,
                format!("NO VERDICT: could not carry out {broken}"),
            )
        } else if self.is_proved() {
            (Verdict::Pass, "PASS: tested and proved".into())
        } else if self.requires_proof {
            (
                Verdict::Undecided,
                "NO VERDICT: tested, not proved, and --require-proof is given".into(),
            )
        } else {
            (Verdict::Pass, "PASS: tested, not proved".into())
        }
    }

    /// Only a run that was whole, and passed, has tried every rule.
    fn needless_waivers(&self) -> Vec<&str> {
        let is_whole =
            self.has_random_tests && Part::ALL.into_iter().all(|chip| self.is_clean(chip));
        let unused = self
            .waivers
            .iter()
            .filter(|waived| !waived.needed && is_whole);
        unused.map(|waived| waived.rule.as_str()).collect()
    }
}

impl Report for Table {
    fn verdict(&self) -> Verdict {
        self.conclusion().0
    }

    fn text(&self) -> String {
        let mut lines: Vec<String> = Vec::new();
        let mut said = Vec::new();
        for part in self
            .parts
            .iter()
            .filter(|part| !part.found.details.is_empty())
        {
            // RTL that cannot be read gives every part the same error.
            let cause = part.found.details.splitn(3, ": ").last();
            if part.found.status != Status::Error || !said.contains(&cause) {
                lines.push(format!("{}\n", part.found.details.trim_end()));
            }
            said.push(cause);
        }
        let names = self.parts.iter().map(|part| part.chip.name().len());
        let width = names.max().unwrap_or(0);
        for Row {
            chip,
            name,
            found,
            took,
        } in &self.parts
        {
            let (status, seconds) = (found.status.word(), took.as_secs_f64());
            lines.push(format!(
                "{chip:width$}  {name:7}  {status:9} {seconds:5.1} s  {}",
                found.summary
            ));
        }
        lines.extend(report::waiver_lines(
            &self.waivers,
            &self.needless_waivers(),
        ));
        lines.push(match (self.conclusion(), self.waivers.len()) {
            ((Verdict::Pass, line), 1) => format!("{line}, with 1 waiver"),
            ((Verdict::Pass, line), count @ 2..) => format!("{line}, with {count} waivers"),
            ((_, line), _) => line,
        });
        lines.join("\n")
    }

    fn json(&self) -> Value {
        let (verdict, line) = self.conclusion();
        let reports = || self.parts.iter().map(|part| &part.found.report);
        let sum = |key| reports().filter_map(|report| report[key].as_u64()).sum();
        let mut object = json!({
            "format": "lm12xx-verify",
            "version": 1,
            "verdict": verdict.word(),
            "summary": line,
            "proved": self.is_proved(),
            "incomplete": interrupted(),
            "parts": self.parts.iter().map(Row::json).collect::<Value>(),
            "waivers": self.waivers,
            "needless_waivers": self.needless_waivers(),
        });
        for (key, count) in report::cycles_json(sum("cycles"), sum("cycles_skipped")) {
            object[key] = count;
        }
        if let Some(failed) = reports().find(|report| report.get("failure").is_some()) {
            for key in ["failure", "mismatch"]
                .into_iter()
                .filter(|key| failed.get(key).is_some())
            {
                object[key] = failed[key].clone();
            }
        }
        if verdict == Verdict::Undecided {
            object["error"] = line.into();
        }
        object
    }

    /// A case for each part, and one more, an error, if there is no verdict.
    fn junit(&self) -> io::Result<String> {
        let mut suite = TestSuite::new("lm12xx verify");
        for Row {
            chip,
            name,
            found,
            took,
        } in &self.parts
        {
            let mut status = match found.status {
                Status::Pass => TestCaseStatus::success(),
                Status::Fail => TestCaseStatus::non_success(NonSuccessKind::Failure),
                Status::Error => TestCaseStatus::non_success(NonSuccessKind::Error),
                Status::Undecided | Status::NotRun => TestCaseStatus::skipped(),
            };
            status
                .set_message(found.summary.as_str())
                .set_description(found.details.as_str());
            let mut case = TestCase::new(*name, status);
            case.set_classname(chip.name()).set_time(*took);
            suite.add_test_case(case);
        }
        let (verdict, line) = self.conclusion();
        suite.add_property(("verdict", line.as_str()));
        for waived in &self.waivers {
            suite.add_property((
                format!("waived.{}", waived.rule).as_str(),
                waived.reason.as_str(),
            ));
        }
        if !matches!(verdict, Verdict::Pass | Verdict::Fail) {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(line);
            suite.add_test_case(TestCase::new("there is a verdict", status));
        }
        let mut report = quick_junit::Report::new("lm12xx verify");
        report.add_test_suite(suite);
        junit_text(report)
    }
}
