//! `lm12xx vectors`: a test as pin values and the model's outputs, for any simulator.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use lm12xx_bench::{AtomicFile, Bench, Lockstep, VectorWriter};
use lm12xx_model::Part;
use lm12xx_regress::random_test;
use serde_json::json;

use crate::console::{note, say};
use crate::report::{self, Pointers, Verdict};
use crate::{one_scenario, recorder, regress};

const EXAMPLES: &str = "\
Examples:
  lm12xx vectors test.scn --out test.vec
  lm12xx vectors --chip lm1262 --seed 7 --out test.vec

Then, in any simulator:
  iverilog -o bench -s lm1262_bench testbench/verilog/*.v rtl/*.v
  vvp -n bench +vectors=test.vec";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The scenario
    #[arg(value_name = "FILE", required_unless_present = "seed")]
    file: Option<PathBuf>,
    /// Instead of a scenario, the random test that `regress` makes from this seed
    #[arg(long, value_name = "N", value_parser = regress::number)]
    #[arg(conflicts_with = "file", requires = "chip")]
    seed: Option<u64>,
    /// The chip, for a seed or for a scenario that serves several
    #[arg(long)]
    chip: Option<Part>,
    /// The file to write
    #[arg(long, value_name = "FILE.vec")]
    out: PathBuf,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Result<Verdict> {
    report::with_json_errors(args.json, || export(args))
}

fn export(args: &Args) -> Result<Verdict> {
    let (scenario, name) = match (&args.file, args.seed, args.chip) {
        (Some(path), _, chip) => {
            recorder::refuse_to_overwrite(&args.out, path)?;
            (one_scenario::load(path, chip)?, path.display().to_string())
        }
        (None, Some(seed), Some(chip)) => (random_test(chip, seed), format!("seed {seed}")),
        _ => bail!("name a scenario, or give --seed and --chip"),
    };
    let title = format!("{} {name}", scenario.part());
    report::announce_if_long(Path::new(&name), scenario.duration()?);

    let mut file = AtomicFile::create(&args.out)?;
    let mut writer = VectorWriter::start(&mut file, scenario.part())?;
    let outcome = Bench::new(Lockstep::model_only(scenario.part()), &mut writer).play(&scenario);
    writer.close()?;
    // A failed expectation ends the run early, and a part of a test must not pass for all of it.
    if outcome.failure.is_none() {
        file.commit()?;
    }

    if args.json {
        let mut object = report::outcome_json(&outcome);
        object.insert("chip".into(), scenario.part().name().into());
        say!("{:#}", json!(object))?;
    } else if let Some(failure) = &outcome.failure {
        say!(
            "{}",
            report::failure_text(&title, failure, &Pointers::default())
        )?;
        note!("note: {} is not written", args.out.display());
    } else {
        say!(
            "{}: {} cycles of {title}",
            args.out.display(),
            outcome.cycles
        )?;
    }
    Ok(Verdict::of(outcome.failure.as_ref()))
}
