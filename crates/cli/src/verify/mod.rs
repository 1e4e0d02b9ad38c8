//! `lm12xx verify`: lint, regress, regress on the netlist and prove, with one verdict.

mod netlist;
mod part;
mod table;

use std::num::NonZero;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use anyhow::{Result, anyhow};
use lm12xx_model::Part;
use lm12xx_regress::Waived;

use crate::design::{DesignArgs, Rtl};
use crate::prove::{self, Prover};
use crate::report::{self, Verdict};
use crate::report_files::ReportFiles;
use crate::sides::{Side, SideArgs};
use crate::{lint, regress};
use netlist::Netlist;
use part::{Found, Status};
use table::Table;

/// The file in `--out` that holds the verdict.
pub const RESULTS: &str = "verify.json";

const EXAMPLES: &str = "\
Examples:
  lm12xx verify --rtl my/rtl --out results --junit results/junit.xml
  lm12xx verify --rtl my/rtl --against old/rtl --require-proof

Exit status:
  0    no part failed; the last line says whether the RTL is also proved
  1    a part failed
  2    a part could not be carried out, or --require-proof got no proof";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    design: DesignArgs,
    /// Judge the pins alone, for RTL with other latencies. Only --against can then be proved
    #[arg(long, value_name = "SIDE", value_parser = ["rtl"], ignore_case = true)]
    only: Option<String>,
    /// The RTL that it must be proved to equal [default: the built-in RTL]
    #[arg(long, value_name = "PATH")]
    against: Option<PathBuf>,
    /// Exit with 2 unless the proof succeeds
    #[arg(long)]
    require_proof: bool,
    /// How long to search for a proof on each chip, such as 90s or 5min
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = prove::time_limit)]
    time_limit: Duration,
    /// Leave out `regress --long`, which otherwise follows when there is no proof
    #[arg(long)]
    no_long: bool,
    /// Random tests for each chip, on the RTL and on its netlist [default: 280]
    #[arg(long, value_name = "N", value_parser = regress::number)]
    tests: Option<u64>,
    /// Threads for the regressions [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// The folder for verify.json and for failures [default: waves, for failures only]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Leave the RTL's own signals out of saved waveforms, which saves a build
    #[arg(long)]
    no_inner_signals: bool,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Result<Verdict> {
    let files = ReportFiles {
        json: args.out.as_ref().map(|folder| folder.join(RESULTS)),
        junit: args.junit.clone(),
    };
    let inputs = Vec::from_iter(args.design.rtl.iter().chain(&args.against).cloned());
    report::with_json_errors(args.json, || {
        files.publish(&inputs, args.json, || {
            let mut table = Table::new(args.require_proof, args.tests != Some(0));
            args.fill(&mut table).map(|()| table)
        })
    })
}

impl Args {
    fn fill(&self, table: &mut Table) -> Result<()> {
        let (mut rtl, chips) = self.design.open()?;
        rtl.only_rtl |= self.only.is_some();
        let reference = rtl.reference(self.against.as_deref())?;
        lm12xx_synth::find_tools()?;
        let sides = self.sides().build_and_warn(rtl.clone(), &chips);
        for chip in chips {
            let regression = |long| {
                let sides = sides.as_ref().map_err(|error| anyhow!("{error:#}"))?;
                let mut args = self.regression(self.sides());
                if long {
                    (args.long, args.tests, args.fail_fast) = (true, Some(0), true);
                }
                Found::by_regression(regress::run(&args, &[chip], sides)?, sides)
            };
            // Synthesis and its compile take one core, and so does much of what comes before them.
            let has_failed = thread::scope(|scope| {
                let netlist = scope.spawn(|| Netlist::build(chip, &rtl));
                let linted = || lint::lint(chip, &rtl.source, &rtl.terms.waivers);
                table.run(chip, "lint", || Ok(linted()?.into()));
                let has_failed = table.run(chip, "regress", || regression(false)) == Status::Fail;
                table.run(chip, "netlist", || match has_failed {
                    true => Ok(Found::not_run("the RTL itself fails")),
                    false => netlist
                        .join()
                        .map_err(|_| anyhow!("synthesis crashed"))??
                        .regress(self),
                });
                has_failed
            });
            let proof = table.run(chip, "prove", || match self.against {
                None if has_failed => Ok(Found::not_run("regress has shown a difference")),
                None if rtl.only_rtl => Ok(Found::not_run(
                    "it is not meant to equal the built-in RTL; --against names other RTL",
                )),
                _ => self.prove(chip, &rtl, &reference),
            });
            // Counters are where proofs give up, so the long tests stand in for one.
            let is_ours = proof == Status::Pass && self.against.is_none();
            if !is_ours && !self.no_long && table.is_clean(chip) {
                table.run(chip, "long", || regression(true));
            }
        }
        table.waivers = Waived::list(&rtl.terms.waivers);
        Ok(())
    }

    fn prove(&self, chip: Part, rtl: &Rtl, reference: &Rtl) -> Result<Found> {
        let prover = Prover {
            rtl: rtl.clone(),
            reference: reference.clone(),
            out: Some(self.folder()),
            time_limit: self.time_limit,
            no_inner_signals: self.no_inner_signals,
        };
        if prover.lacks_reference(chip) {
            return Ok(Found::not_run("the reference has no top for it"));
        }
        match prover.prove(chip) {
            Ok(proof) => Ok(proof.into()),
            Err(error) => match error.downcast_ref() {
                Some(refusal @ lm12xx_prove::Error::Unmodelled(_)) => {
                    Ok(Found::undecided(refusal.to_string()))
                }
                _ => Err(error),
            },
        }
    }

    fn sides(&self) -> SideArgs {
        let only = self.only.as_ref().map(|_| Side::Rtl);
        SideArgs {
            rtl: self.design.rtl.clone(),
            only,
            no_inner_signals: self.no_inner_signals,
            ..SideArgs::default()
        }
    }

    fn regression(&self, sides: SideArgs) -> regress::Args {
        let mut args = regress::Args::new(sides);
        (args.tests, args.jobs, args.out) = (self.tests, self.jobs, self.out.clone());
        args
    }

    fn folder(&self) -> PathBuf {
        self.out.clone().unwrap_or("waves".into())
    }
}
