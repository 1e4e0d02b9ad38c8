//! `lm12xx prove`: whether any inputs at all can tell a design from its reference.

mod confirm;

use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use lm12xx_bench::{Time, parse_time};
use lm12xx_model::Part;
use lm12xx_prove::{Answer, Design, Extent, Question};
use lm12xx_synth::Netlist;
use serde_json::{Map, Value, json};

use crate::console::{note, say};
use crate::design::{DesignArgs, Rtl};
use crate::report::{self, Verdict};

const SYNTHESIS_LIMIT: Duration = Duration::from_secs(600);

const EXAMPLES: &str = "\
Examples:
  lm12xx prove --rtl my/rtl                       is my edit the built-in RTL, for all inputs?
  lm12xx prove --rtl netlist.v --against my/rtl   did synthesis keep my design?

Exit status:
  0    proved
  1    different
  2    undecided when the time ran out, or no verdict for another reason";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("rtl", |rtl| rtl.required(true)))]
pub struct Args {
    #[command(flatten)]
    design: DesignArgs,
    /// The RTL that it must equal [default: the built-in RTL]
    #[arg(long, value_name = "PATH")]
    against: Option<PathBuf>,
    /// Where a difference's scenario and waveform go
    #[arg(long, value_name = "DIR", default_value = "waves")]
    out: PathBuf,
    /// How long to search on each chip, such as 90s, 5min or 2h
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = time_limit)]
    time_limit: Duration,
    /// Report a difference without simulating or saving it, which needs no Verilator
    #[arg(long, conflicts_with = "out")]
    no_scenario: bool,
    /// Leave the RTL's inner signals out of the waveform, which saves a build
    #[arg(long)]
    no_inner_signals: bool,
    /// Print one JSON object instead of text
    #[arg(long)]
    json: bool,
}

/// What to prove, on any chip.
pub struct Prover {
    pub rtl: Rtl,
    pub reference: Rtl,
    /// Where to save a difference. Without one, it is not simulated either.
    pub out: Option<PathBuf>,
    pub time_limit: Duration,
    pub no_inner_signals: bool,
}

/// The result on one chip.
pub struct Proof {
    /// `Pass` if proved, `Fail` if different, and else `Undecided`.
    pub verdict: Verdict,
    /// One line, or for a difference several.
    pub text: String,
    pub json: Map<String, Value>,
}

pub fn execute(args: &Args) -> Result<Verdict> {
    report::with_json_errors(args.json, || {
        let rtl = Rtl::open(args.design.rtl.as_deref())?;
        let prover = Prover {
            reference: rtl.reference(args.against.as_deref())?,
            rtl,
            out: (!args.no_scenario).then(|| args.out.clone()),
            time_limit: args.time_limit,
            no_inner_signals: args.no_inner_signals,
        };
        let mut proofs = Vec::new();
        for chip in prover.chips(&args.design.chip)? {
            let proof = prover.prove(chip)?;
            if !args.json {
                say!("{}", proof.text)?;
            }
            proofs.push(proof);
        }
        let worst = proofs.iter().max_by_key(|proof| match proof.verdict {
            Verdict::Pass => 0,
            Verdict::Fail => 2,
            _ => 1,
        });
        let worst = worst.context("there is no chip to prove")?;
        if args.json {
            let all = Value::from_iter(proofs.iter().map(|proof| proof.json.clone()));
            let mut object = worst.json.clone();
            object.insert("proofs".into(), all);
            say!("{}", Value::from(object))?;
        }
        Ok(worst.verdict)
    })
}

impl Prover {
    /// Those `asked` for, or else the chips that both designs can be expected to have.
    fn chips(&self, asked: &[Part]) -> Result<Vec<Part>> {
        let named = self.rtl.own_chip().or(self.reference.own_chip());
        let mut chips = match (asked, named) {
            ([], Some(named)) => vec![named],
            _ => self.rtl.chips(asked)?,
        };
        chips.retain(|&chip| {
            let is_spare = asked.is_empty() && named.is_none() && self.lacks_reference(chip);
            if is_spare {
                note!(
                    "note: {} has no {}, so the {chip} is not proved",
                    self.reference_name(),
                    chip.top()
                );
            }
            !is_spare
        });
        self.reference.chips(&chips)
    }

    /// Whether `chip` is a variant that the reference does without.
    pub fn lacks_reference(&self, chip: Part) -> bool {
        chip.is_variant() && !self.reference.serves(chip)
    }

    /// Progress goes to standard error.
    pub fn prove(&self, chip: Part) -> Result<Proof> {
        let began = Instant::now();
        let mut json = Map::from_iter([("cycles".into(), 0.into())]);
        let (ours, theirs) = (self.reference_name(), self.rtl.name());
        let clocks = [&self.rtl, &self.reference].map(|rtl| rtl.terms.clock);
        let answer = (clocks[0] == clocks[1]).then(|| self.search(chip));
        let (verdict, result, text) = match answer.transpose()? {
            None => {
                let text = format!(
                    "UNDECIDED {chip}: {theirs} runs at {} and {ours} at {}, so their cycles cannot be compared",
                    clocks[0], clocks[1]
                );
                (Verdict::Undecided, "undecided", text)
            }
            Some(Answer::Proved) => {
                let text = format!(
                    "PROVED {chip}: {theirs} equals {ours}, for all inputs, as Yosys reads both"
                );
                (Verdict::Pass, "proved", text)
            }
            Some(Answer::Undecided(extent)) => {
                json.insert("depth".into(), extent.depth.into());
                json.insert("cycles".into(), extent.simulated.into());
                let text = format!(
                    "UNDECIDED {chip}: {theirs} is not proved to equal {ours} after {} s: {}. --time-limit gives it longer",
                    self.time_limit.as_secs_f64(),
                    extent_text(extent)
                );
                (Verdict::Undecided, "undecided", text)
            }
            Some(Answer::Different(difference)) => {
                let text = self.explain(chip, &difference, &mut json)?;
                (Verdict::Fail, "different", text)
            }
        };
        let seconds = began.elapsed().as_millis() as f64 / 1e3;
        let summary = [
            ("chip", json!(chip.name())),
            ("verdict", json!(verdict.word())),
            ("result", json!(result)),
            ("seconds", json!(seconds)),
        ];
        json.extend(summary.map(|(key, value)| (key.into(), value)));
        Ok(Proof {
            verdict,
            text,
            json,
        })
    }

    fn search(&self, chip: Part) -> Result<Answer> {
        let [reference, design] = self.synthesise(chip)?;
        let side = |netlist, rtl: &Rtl| Design {
            netlist,
            has_initial_values: rtl.terms.waivers.is_waived("flop-reset"),
        };
        let question = Question {
            chip,
            reference: side(&reference, &self.reference),
            design: side(&design, &self.rtl),
            clock: self.rtl.terms.clock,
            time_limit: self.time_limit,
        };
        let limit = self.time_limit.as_secs_f64();
        Ok(lm12xx_prove::prove(&question, |spent, extent| {
            let spent = spent.as_secs();
            note!("{chip}: {spent} of {limit} s: {}", extent_text(extent));
        })?)
    }

    fn reference_name(&self) -> String {
        match self.reference.path {
            Some(_) => self.reference.name(),
            None => "the built-in RTL".into(),
        }
    }

    fn synthesise(&self, chip: Part) -> Result<[Netlist; 2]> {
        note!("{chip}: reading both designs with Yosys");
        let deadline = Instant::now() + SYNTHESIS_LIMIT;
        let read = |rtl: &Rtl| lm12xx_synth::read(chip, &rtl.source, deadline);
        thread::scope(|scope| {
            let reference = scope.spawn(|| read(&self.reference));
            let design = read(&self.rtl);
            let reference = reference.join().map_err(|_| anyhow!("synthesis crashed"))?;
            let design = design?;
            Ok([reference?, design])
        })
    }
}

fn extent_text(
    Extent {
        depth, simulated, ..
    }: Extent,
) -> String {
    format!(
        "no inputs give a difference within {depth} cycles of reset, nor did {simulated} cycles of random tests"
    )
}

/// Reads a time such as `90s`, `5min` or `2h`. A bare number is seconds.
pub fn time_limit(text: &str) -> Result<Duration> {
    let units = [("min", 60.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let mut units = units.into_iter().filter_map(|(unit, seconds)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * seconds)
    });
    let seconds = units
        .next()
        .or(parse_time(text).ok().map(Time::as_secs_f64));
    let seconds = seconds.context("give a time such as 90s, 5min or 2h")?;
    ensure!(
        seconds > 0.0 && seconds <= 1e6,
        "it must be over 0 s, and at most 1000000 s"
    );
    Ok(Duration::from_secs_f64(seconds))
}
