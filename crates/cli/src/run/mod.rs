//! `lm12xx run`: scenarios in lockstep.

mod case;
mod files;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use lm12xx_bench::Scenario;
use lm12xx_model::Part;
use lm12xx_regress::Waived;
use serde_json::{Map, Value, json};

use crate::console::say;
use crate::one_scenario;
use crate::report::{self, Verdict};
use crate::sides::SideArgs;
use case::{Case, Ran};

const EXAMPLES: &str = "\
Examples:
  lm12xx run testbench/scenarios --rtl rtl
  lm12xx run test.scn --waves waves/test.vcd && gtkwave waves/test.gtkw
  lm12xx run test.scn --only model --json

A scenario:
  chip lm1262
  write CONTRAST 0x20
  expect contrast_o 0x20
  read CONTRAST 2 expect 0x20 0x80";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Scenario files, or folders of .scn files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run only this chip's scenarios. lm1229-fine also takes those of the lm1229
    #[arg(long)]
    chip: Option<Part>,
    /// Save a waveform, as VCD or as FILE.fst, with its GTKWave layout as FILE.gtkw. Several scenarios each get FILE-NAME-CHIP.vcd or .fst
    #[arg(long, value_name = "FILE.vcd")]
    waves: Option<PathBuf>,
    /// Add the analog pins' voltages to the waveform, as real signals
    #[arg(long, requires = "waves")]
    analog: bool,
    /// List the transfers on the bus
    #[arg(long)]
    transfers: bool,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    sides: SideArgs,
}

pub fn execute(args: &Args) -> Result<Verdict> {
    report::with_json_errors(args.json, || run_all(args))
}

fn run_all(args: &Args) -> Result<Verdict> {
    let mut cases = load(args)?;
    let chips: Vec<_> = BTreeSet::from_iter(cases.iter().map(|case| case.scenario.part()))
        .into_iter()
        .collect();
    let chips = args.sides.served(&chips)?;
    cases.retain(|case| chips.contains(&case.scenario.part()));
    let sides = args.sides.build(&chips)?;

    let mut results = Vec::new();
    let mut waveforms = BTreeSet::new();
    for case in &cases {
        let waves = args.waves.as_deref().map(|path| match cases.len() {
            1 => path.to_owned(),
            _ => waveform_among_several(path, case, &mut waveforms),
        });
        let ran = case.run(args, &sides, waves.as_deref())?;
        if !args.json {
            say!("{}", ran.text(args))?;
        }
        let is_cut_short = ran.verdict() == Verdict::Incomplete;
        results.push(ran);
        if is_cut_short {
            break;
        }
    }

    let first_bad = results.iter().find(|ran| ran.verdict() != Verdict::Pass);
    let verdict = first_bad.map_or(Verdict::Pass, Ran::verdict);
    let passed = results
        .iter()
        .filter(|ran| ran.verdict() == Verdict::Pass)
        .count();
    let failed = results
        .iter()
        .filter(|ran| ran.verdict() == Verdict::Fail)
        .count();
    let not_run = cases.len() - passed - failed;
    let cycles: u64 = results.iter().map(|ran| ran.outcome.cycles).sum();
    let skipped: u64 = results.iter().map(|ran| ran.outcome.skipped).sum();
    let waivers = Waived::list(&sides.terms().waivers);
    if args.json {
        let mut object = match (cases.len(), first_bad) {
            (1, _) => results[0].json(),
            (_, Some(ran)) => ran
                .outcome
                .failure
                .iter()
                .flat_map(report::failure_json)
                .collect(),
            (_, None) => Map::new(),
        };
        object.insert("verdict".into(), verdict.word().into());
        object.extend(report::cycles_json(cycles, skipped));
        object.insert("waivers".into(), json!(waivers));
        object.insert("incomplete".into(), (not_run > 0).into());
        object.insert(
            "scenarios".into(),
            results.iter().map(|ran| Value::from(ran.json())).collect(),
        );
        say!("{:#}", Value::from(object))?;
    } else {
        for line in report::waiver_lines(&waivers, &[]) {
            say!("{line}")?;
        }
        let rest = if not_run > 0 {
            format!(", {not_run} not finished")
        } else {
            String::new()
        };
        say!(
            "{passed} passed, {failed} failed{rest}: {}, {}",
            report::cycles_text(cycles, skipped),
            sides.describe()
        )?;
    }
    Ok(verdict)
}

/// Reads every file before any is run, so that a typing mistake shows at once.
fn load(args: &Args) -> Result<Vec<Case>> {
    let (mut cases, chip) = (Vec::new(), args.sides.chip(args.chip)?);
    for path in files::find(&args.files)? {
        let scenarios = Scenario::load(&path)?;
        let named = Vec::from_iter(scenarios.iter().map(Scenario::part));
        let wanted = one_scenario::choose(scenarios, chip).into_iter();
        cases.extend(wanted.map(|scenario| Case {
            needs_chip: named != [scenario.part()],
            path: path.clone(),
            scenario,
        }));
    }
    let chip = chip.map_or("chip", Part::name);
    ensure!(
        !cases.is_empty(),
        "no scenario is for that chip, the {chip}, so there is nothing to check"
    );
    Ok(cases)
}

fn waveform_among_several(path: &Path, case: &Case, taken: &mut BTreeSet<String>) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let base = format!("{stem}-{}", case.short_name());
    let mut name = base.clone();
    for copy in 2.. {
        if taken.insert(name.clone()) {
            break;
        }
        name = format!("{base}-{copy}");
    }
    let is_fst = path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("fst"));
    path.with_file_name(name + if is_fst { ".fst" } else { ".vcd" })
}
