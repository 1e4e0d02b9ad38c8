//! `lm12xx regress`: built-in, endurance and random tests, with each failure shrunk and explained.

pub mod explain;
mod listing;
pub mod merge;
mod progress;
pub mod summary;

use std::io;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use lm12xx_bench::{interrupted, parse_number};
use lm12xx_model::Part;
use lm12xx_regress::{Options, Plan, Results, Shard, Stop, Suite, Tier};

use crate::console::note;
use crate::embedded;
use crate::report::{self, Verdict};
use crate::report_files::ReportFiles;
use crate::sides::{SideArgs, Sides};
use explain::Explainer;
use progress::Progress;
use summary::Summary;

/// Enough to fill every bin, and to take each of the LM1229's themes twice through its modes.
const DEFAULT_TESTS: u64 = 280;
const DEFAULT_FOLDER: &str = "waves";
const FIRST_SEED: u64 = 1;
const MOST_JOBS: usize = 1024;

const EXAMPLES: &str = "\
Examples:
  lm12xx regress --rtl my/rtl --short --fail-fast
  lm12xx regress --rtl my/rtl --long
  lm12xx regress --chip lm1262 --seed 4117 --tests 1 --no-scenarios
  lm12xx regress --shard 2/4 --out results --junit results/junit-2.xml
  lm12xx regress --cycles 1e10";

#[derive(Default, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Test only this chip; may be repeated
    #[arg(long, value_delimiter = ',')]
    chip: Vec<Part>,
    /// The seed of the first random test; the next has N+1, and so on
    #[arg(long, value_name = "N", default_value_t = FIRST_SEED, value_parser = number)]
    seed: u64,
    /// Random tests for each chip [default: 280]
    #[arg(long, value_name = "N", value_parser = number)]
    pub tests: Option<u64>,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
    /// Run the I-th of N parts, counted from 1, for `lm12xx merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The folder for results and for shrunk failures [default: waves, for failures only]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    /// Stop at the first failure
    #[arg(long)]
    pub fail_fast: bool,
    /// Report failures as they are. Without --out, save nothing
    #[arg(long)]
    pub no_shrink: bool,
    /// Leave out the built-in scenarios, the register tests and the endurance tests
    #[arg(long)]
    pub no_scenarios: bool,
    /// Leave out the endurance tests: the long stays, long bursts and high counts
    #[arg(long)]
    pub short: bool,
    /// Take the endurance tests further: nearly every count goes past 65,536
    #[arg(long, conflicts_with_all = ["short", "no_scenarios"])]
    pub long: bool,
    /// Go on with further seeds until every coverage bin is filled
    #[arg(long, conflicts_with = "shard")]
    until_covered: bool,
    /// Go on with further seeds until this many cycles are clocked, such as 1e10
    #[arg(long, value_name = "N", conflicts_with = "shard", value_parser = number)]
    cycles: Option<u64>,
    /// Print the name of every checker and coverage bin, and run nothing
    #[arg(long)]
    list_bins: bool,
    /// Print the random test of this seed as a scenario, and run nothing
    #[arg(long, value_name = "SEED", conflicts_with = "list_bins", value_parser = number)]
    show: Option<u64>,
    #[command(flatten)]
    sides: SideArgs,
}

/// A number as scenarios write it, or digits times a power of ten.
pub fn number(text: &str) -> Result<u64, String> {
    let scientific = text.split_once(['e', 'E']).and_then(|(digits, power)| {
        let power = 10u64.checked_pow(power.parse().ok()?)?;
        digits.parse::<u64>().ok()?.checked_mul(power)
    });
    let plain = text.parse().ok().or(scientific);
    plain.map_or_else(|| parse_number(text), Ok)
}

pub fn execute(args: &Args) -> Result<Verdict> {
    let mut chips = Part::ALL.to_vec();
    chips.retain(|chip| args.chip.is_empty() || args.chip.contains(chip));
    report::with_json_errors(args.json, || match args.show {
        Some(seed) => listing::show(&chips, seed, args.json),
        None if args.list_bins => listing::bins(&chips, args.tier(), args.json),
        None => {
            let files = ReportFiles {
                json: results_path(args.out.as_deref(), args.shard),
                junit: args.junit.clone(),
            };
            files.publish(args.sides.rtl.as_slice(), args.json, || regress(args))
        }
    })
}

/// Where results are stored. A shard always stores them.
pub fn results_path(out: Option<&Path>, shard: Option<Shard>) -> Option<PathBuf> {
    let Some(shard) = shard else {
        return Some(out?.join("results.json"));
    };
    let name = format!("results-{}-of-{}.json", shard.index(), shard.count());
    Some(out.unwrap_or(DEFAULT_FOLDER.as_ref()).join(name))
}

fn regress(args: &Args) -> Result<Summary> {
    let started = Instant::now();
    // Bad usage must cost no compile.
    args.options()?;
    let chips = args.sides.served(&args.chip)?;
    let sides = args.sides.build(&chips)?;
    let (results, unsaved) = run(args, &chips, &sides)?;
    if let Err(error) = unsaved {
        note!("warning: a failure was not saved: {error}");
    }
    let seconds = started.elapsed().as_secs_f64();
    Ok(Summary {
        results,
        how: format!(" in {seconds:.1} s, {}", sides.describe()),
        is_shard: args.shard.is_some(),
    })
}

/// Runs the tests of `chips` on `sides`, and shrinks and saves what fails. It prints no report.
/// With the results comes the first error in saving.
pub fn run(args: &Args, chips: &[Part], sides: &Sides) -> Result<(Results, io::Result<()>)> {
    let (options, suite) = (args.options()?, args.suite(chips, sides)?);
    let count = suite.plan().count();
    ensure!(
        count > 0,
        "no test is left to run, so there is nothing to check"
    );
    let count = options.shard.share(count);
    ensure!(
        count > 0,
        "with more shards than tests, this one has nothing to check"
    );

    let progress = Progress::new(count, &options);
    // Choosing a start costs many instances, so only the tests of the first seed do it.
    let pair = |chip, seed| match seed == args.seed {
        true => sides.pair(chip, seed),
        false => sides.pair_at(chip, seed),
    };
    let mut results = suite.run_parts(&options, pair, |results| progress.show(results));
    let folder = args.folder();
    let explainer = Explainer {
        args,
        suite: &suite,
        sides,
        folder: (args.out.is_some() || !args.no_shrink).then_some(&folder),
    };
    progress.announce("shrinking");
    let explain = |failed: &_, again| explainer.explain(failed, again);
    let explained = suite.reproduce(&results, sides, !args.no_shrink, options.jobs, explain);
    let saved: Vec<_>;
    (results.findings, saved) = explained.into_iter().unzip();
    if interrupted() {
        results.stopped = Some(Stop::Interrupted);
    }
    Ok((results, saved.into_iter().collect()))
}

impl Args {
    /// The default regression. `sides` gives only the flags of the commands that repeat a failure.
    pub fn new(sides: SideArgs) -> Self {
        Self {
            seed: FIRST_SEED,
            sides,
            ..Self::default()
        }
    }

    fn folder(&self) -> PathBuf {
        self.out.clone().unwrap_or(DEFAULT_FOLDER.into())
    }

    /// The endurance tests that are asked for, if any.
    fn tier(&self) -> Option<Tier> {
        let tier = if self.long { Tier::Long } else { Tier::Usual };
        (!self.short && !self.no_scenarios).then_some(tier)
    }

    fn suite(&self, chips: &[Part], sides: &Sides) -> Result<Suite> {
        let tests = match self.until_covered || self.cycles.is_some() {
            true => self.tests.unwrap_or(1).max(1),
            false => self.tests.unwrap_or(DEFAULT_TESTS),
        };
        let design = sides.identity(&self.sides);
        let mut suite =
            Suite::of_parts(chips, self.seed, tests, design).at_clock(sides.terms().clock);
        if !self.no_scenarios {
            suite = suite.with_fixed_tests(embedded::scenarios()?);
        }
        Ok(match self.tier() {
            Some(tier) => suite.with_endurance_tests(tier),
            None => suite,
        })
    }

    fn options(&self) -> Result<Options> {
        ensure!(
            self.tests.is_none_or(|tests| tests <= Plan::MOST_TESTS),
            "--tests may be at most {}",
            Plan::MOST_TESTS
        );
        let mut options = Options::default();
        if let Some(jobs) = self.jobs {
            ensure!(jobs.get() <= MOST_JOBS, "--jobs may be at most {MOST_JOBS}");
            options.jobs = jobs;
        }
        options.shard = self.shard.unwrap_or(Shard::WHOLE);
        options.until_covered = self.until_covered;
        options.cycles = self.cycles.unwrap_or(0);
        if self.fail_fast {
            options.most_failures = 1;
        }
        Ok(options)
    }
}
