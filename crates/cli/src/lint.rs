//! `lm12xx lint`: the structural faults that no simulation shows.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use lm12xx_bench::AtomicFile;
use lm12xx_bench::rules::Waivers;
use lm12xx_model::Part;
use lm12xx_synth::Finding;
use lm12xx_verilator::{Library, Options, Source};
use serde_json::{Value, json};

use crate::console::{note, say};
use crate::design::{DesignArgs, Rtl};
use crate::report::{self, Verdict};

/// For Yosys to read one chip.
const TIME_LIMIT: Duration = Duration::from_secs(300);
/// Findings of one rule that the text shows. JSON has them all.
const MOST_SHOWN: usize = 5;

const EXAMPLES: &str = "\
Examples:
  lm12xx lint --rtl my/rtl
  lm12xx lint --chip lm1269 --rtl my/lm1269.f --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    design: DesignArgs,
    /// Also write each chip's optimised netlist into this folder, as CHIP.v
    #[arg(long, value_name = "DIR")]
    netlist: Option<PathBuf>,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

/// What lint found in one chip.
pub struct Linted {
    chip: Part,
    /// Those that fail the design.
    pub findings: Vec<Finding>,
    pub waived: Vec<Finding>,
}

/// Lints one chip, and notes in `waivers` which of them were needed.
pub fn lint(chip: Part, source: &Source, waivers: &Waivers) -> Result<Linted> {
    lm12xx_synth::find_tools()?;
    let mut options = Options::default();
    options.on_build = Some(|what| note!("{what}"));
    let netlist = lm12xx_synth::read(chip, source, Instant::now() + TIME_LIMIT)?;
    let library = Library::build(chip, source, &options);
    let warnings = library.as_ref().map_or(&[][..], Library::warnings);
    let all = lm12xx_synth::lint(&netlist, warnings, waivers)?.into_iter();
    let (waived, findings): (_, Vec<_>) = all.partition(|one| waivers.excuses(one.rule.name));
    match library {
        // Verilator refuses some of the faults that lint explains.
        Err(error) if findings.is_empty() || lm12xx_bench::interrupted() => {
            return Err(error.into());
        }
        Err(error) => note!("warning: {error}"),
        Ok(_) => {}
    }
    Ok(Linted {
        chip,
        findings,
        waived,
    })
}

/// A path from the current folder, if it is within that.
fn near(file: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let file = file.strip_prefix(here).unwrap_or(file);
    file.display().to_string()
}

impl Linted {
    pub fn passed(&self) -> bool {
        self.findings.is_empty()
    }

    fn heading(&self, word: &str, finding: &Finding) -> String {
        let place = finding.place.as_ref();
        let place = place.map(|place| format!("{}:{}: ", near(&place.file), place.line));
        let (chip, rule, problem) = (self.chip, finding.rule.name, &finding.problem);
        format!(
            "{word} {chip} {rule}: {}{problem}",
            place.unwrap_or_default()
        )
    }

    /// The findings, rule by rule, and then the waived ones; empty if there are none.
    pub fn text(&self) -> String {
        let mut lines = Vec::new();
        for (word, findings) in [("FAIL", &self.findings), ("WAIVED", &self.waived)] {
            for rule in lm12xx_bench::rules::all() {
                let broken: Vec<_> = findings.iter().filter(|one| one.rule == rule).collect();
                for finding in broken.iter().take(MOST_SHOWN) {
                    lines.push(self.heading(word, finding));
                    if word == "FAIL" {
                        lines.push(format!("  silicon: {}", finding.consequence));
                    }
                }
                if let Some(more @ 1..) = broken.len().checked_sub(MOST_SHOWN) {
                    lines.push(format!("  and {more} more, which --json lists"));
                }
                if word == "FAIL" && !broken.is_empty() {
                    lines.push(report::rule_lines(rule));
                }
            }
        }
        lines.join("\n")
    }

    fn listed(&self, findings: &[Finding]) -> Vec<Value> {
        let one = |finding: &Finding| {
            let place = finding.place.as_ref();
            json!({
                "chip": self.chip.name(),
                "rule": report::rule_json(finding.rule),
                "file": place.map(|place| near(&place.file)),
                "line": place.map(|place| place.line),
                "message": finding.problem,
                "silicon": finding.consequence,
            })
        };
        findings.iter().map(one).collect()
    }

    pub fn json(&self) -> Value {
        json_of(std::slice::from_ref(self))
    }
}

fn verdict(all: &[Linted]) -> Verdict {
    match all.iter().all(Linted::passed) {
        true => Verdict::Pass,
        false => Verdict::Fail,
    }
}

fn json_of(all: &[Linted]) -> Value {
    let findings = all.iter().flat_map(|one| one.listed(&one.findings));
    let waived = all.iter().flat_map(|one| one.listed(&one.waived));
    json!({
        "verdict": verdict(all).word(),
        "cycles": 0,
        "chips": all.iter().map(|one| one.chip.name()).collect::<Value>(),
        "findings": findings.collect::<Value>(),
        "waived": waived.collect::<Value>(),
    })
}

fn write_netlist(chip: Part, rtl: &Rtl, folder: &Path) -> Result<()> {
    let keep_initial = rtl.terms.waivers.is_waived("flop-reset");
    let text = lm12xx_synth::verilog(chip, &rtl.source, keep_initial, Instant::now() + TIME_LIMIT)?;
    let path = folder.join(format!("{}.v", chip.stem()));
    Ok(AtomicFile::save(&path, text)?)
}

pub fn execute(args: &Args) -> Result<Verdict> {
    report::with_json_errors(args.json, || {
        let (rtl, chips) = args.design.open()?;
        let waivers = &rtl.terms.waivers;
        let all = chips.iter().map(|&chip| lint(chip, &rtl.source, waivers));
        let all = all.collect::<Result<Vec<_>>>()?;
        if let Some(folder) = &args.netlist {
            let written = (chips.iter()).try_for_each(|&chip| write_netlist(chip, &rtl, folder));
            verdict(&all).outlasts(written)?;
        }
        // Only a simulation can tell whether a rule of behaviour needs its waiver.
        for waiver in waivers.iter().filter(|waiver| waiver.rule.is_structural()) {
            if !waiver.was_needed() {
                note!("warning: the waiver of {} was not needed", waiver.rule.name);
            }
        }
        if args.json {
            say!("{}", json_of(&all))?;
            return Ok(verdict(&all));
        }
        for one in &all {
            let text = one.text();
            if !text.is_empty() {
                say!("{text}")?;
            }
        }
        for one in &all {
            let word = if one.passed() { "PASS" } else { "FAIL" };
            let (count, waived) = (one.findings.len(), one.waived.len());
            let ending = if count == 1 { "" } else { "s" };
            let (chip, name) = (one.chip, rtl.name());
            say!(
                "{word} {chip}: {count} finding{ending} and {waived} waived, in the RTL ({name})"
            )?;
        }
        Ok(verdict(&all))
    })
}
