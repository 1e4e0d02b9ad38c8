//! `lm12xx vectors`: a test as pin values and the model's outputs, for any simulator.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use bitvec::prelude::*;
use lm12xx_bench::{AtomicFile, Bench, Failure, Fault, Lockstep, Observer, Progress, Sample};
use lm12xx_model::Part;
use lm12xx_regress::random_test;
use serde_json::json;

use crate::console::{note, say};
use crate::report::{self, Pointers, Verdict};
use crate::{one_scenario, recorder, regress};

/// Raised when a bench for the earlier format could misread a file.
const VERSION: u32 = 1;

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
    let mut writer = Writer::start(&mut file, scenario.part())?;
    let outcome = Bench::new(Lockstep::model_only(scenario.part()), &mut writer).play(&scenario);
    if let Some(error) = writer.error {
        return Err(error.into());
    }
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

/// Writes each stretch of unchanged ports once the next one begins.
struct Writer<W> {
    file: W,
    chip: Part,
    held: Option<Sample>,
    error: Option<io::Error>,
}

impl<W: Write> Writer<W> {
    fn start(mut file: W, chip: Part) -> io::Result<Self> {
        writeln!(file, "lm12xx-vectors {VERSION}\nchip {chip}")?;
        for pin in chip.inputs() {
            writeln!(file, "input {} {}", pin.name(), pin.width())?;
        }
        for port in chip.outputs() {
            writeln!(file, "output {} {}", port.name, port.width)?;
        }
        Ok(Self {
            file,
            chip,
            held: None,
            error: None,
        })
    }

    /// Writes the held inputs as lasting until `cycle`.
    fn run_to(&mut self, cycle: u64) -> io::Result<()> {
        let Some(held) = self.held.as_ref().filter(|held| held.cycle < cycle) else {
            return Ok(());
        };
        let pins = self.chip.inputs().iter();
        let inputs = hex(pins.map(|&pin| (held.inputs.get(pin), pin.width())));
        writeln!(self.file, "run {} {inputs}", cycle - held.cycle)
    }

    fn hold(&mut self, sample: &Sample) -> io::Result<()> {
        self.run_to(sample.cycle)?;
        let before = self.held.replace(sample.clone());
        if before.is_some_and(|before| before.outputs == sample.outputs) {
            return Ok(());
        }
        let ports = self.chip.outputs().iter();
        let outputs = hex(ports.map(|&port| (sample.outputs.get(port), port.width)));
        writeln!(self.file, "expect {outputs}")
    }

    fn stop_on_error(&mut self, cycle: u64, written: io::Result<()>) -> Progress {
        written.map_err(|error| {
            self.error.get_or_insert(error);
            Failure::new(cycle, Fault::Interrupted)
        })
    }
}

impl<W: Write> Observer for Writer<W> {
    fn sample(&mut self, sample: &Sample) -> Progress {
        let written = self.hold(sample);
        self.stop_on_error(sample.cycle, written)
    }

    fn finish(&mut self, cycles: u64) -> Progress {
        let written = self
            .run_to(cycles)
            .and_then(|()| writeln!(self.file, "end {cycles}"));
        self.stop_on_error(cycles, written)
    }
}

/// Values with their widths, packed from bit 0 upwards, as one hexadecimal number.
fn hex(values: impl Iterator<Item = (u8, usize)>) -> String {
    let mut bits = BitVec::<u8, Lsb0>::new();
    for (value, width) in values {
        bits.extend_from_bitslice(&value.view_bits::<Lsb0>()[..width]);
    }
    let digits = bits
        .chunks(4)
        .rev()
        .map(|digit| b"0123456789abcdef"[digit.load_le::<usize>()]);
    digits.map(char::from).collect()
}
