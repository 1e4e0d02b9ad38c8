//! The flags that choose what is simulated, and the pairs that they give.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use lm12xx_bench::{Bench, Lockstep};
use lm12xx_model::Chip;
use lm12xx_verilator::{Library, Options, Source};

use crate::console::{note, shell_path, shell_word};
use crate::embedded;

/// A flop without reset starts right by luck half the time; in none of this many, almost never.
const POWER_ON_TRIALS: u64 = 24;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Side {
    Model,
    Rtl,
}

#[derive(Clone, Default, clap::Args)]
pub struct SideArgs {
    /// Simulate your own RTL: a Verilog file, a .f list, or a folder with CHIP.f in it
    #[arg(long, value_name = "PATH")]
    pub rtl: Option<PathBuf>,
    /// One side alone, judged by the expectations: `model` needs no Verilator, `rtl` suits other latencies
    #[arg(long, value_name = "SIDE", ignore_case = true)]
    pub only: Option<Side>,
    /// An argument for the RTL's $value$plusargs, such as +mode=3
    #[arg(long, value_name = "+ARG", help_heading = "Verilator")]
    pub plusarg: Vec<String>,
    /// Build with line and toggle coverage, and write Verilator's .dat files into this folder
    #[arg(long, value_name = "DIR", help_heading = "Verilator")]
    pub code_coverage: Option<PathBuf>,
}

/// The compiled RTL of some chips, from which pairs are made.
pub struct Sides {
    only: Option<Side>,
    libraries: BTreeMap<Chip, Library>,
}

impl SideArgs {
    /// Those of `chips` that can be run. A single file or list has one top, so the rest are left
    /// out, with a note.
    pub fn served(&self, chips: &[Chip]) -> Vec<Chip> {
        let Some(path) = self.rtl.as_ref().filter(|path| path.is_file()) else {
            return chips.to_vec();
        };
        let (served, left): (Vec<_>, Vec<_>) = chips
            .iter()
            .partition(|&&chip| Library::serves(chip, &self.source()));
        if served.is_empty() {
            // The build says best what is missing.
            return left;
        }
        for chip in left {
            note!(
                "note: {} has no {chip}_core, so the {chip} is not tested",
                path.display()
            );
        }
        served
    }

    /// Compiles the RTL of `chips`, or takes it from the cache.
    pub fn build(&self, chips: &[Chip]) -> Result<Sides> {
        let mut libraries = BTreeMap::new();
        if self.only == Some(Side::Model) {
            ensure!(
                self.rtl.is_none(),
                "--only model would not simulate the RTL given with --rtl"
            );
            return Ok(Sides {
                only: self.only,
                libraries,
            });
        }
        if self.rtl.is_none() && embedded::is_edited_nearby() {
            note!(
                "warning: this tests the built-in RTL, and ./rtl differs from it: add `--rtl rtl` to test that"
            );
        }
        let mut options = Options::default();
        options.plusargs.clone_from(&self.plusarg);
        options.coverage.clone_from(&self.code_coverage);
        options.on_build = Some(|what| note!("{what}"));
        let source = self.source();
        let built: Vec<_> = std::thread::scope(|scope| {
            let build = |&chip| {
                let (source, options) = (&source, &options);
                scope.spawn(move || Library::build(chip, source, options))
            };
            let threads: Vec<_> = chips.iter().map(build).collect();
            threads.into_iter().map(|thread| thread.join()).collect()
        });
        for (&chip, library) in chips.iter().zip(built) {
            let Ok(library) = library else {
                bail!("the build of the {chip} crashed")
            };
            libraries.insert(chip, library?);
        }
        Ok(Sides {
            only: self.only,
            libraries,
        })
    }

    /// These flags again, each after a space, for a command that repeats a run.
    pub fn flags(&self) -> String {
        let rtl = self
            .rtl
            .iter()
            .map(|path| format!(" --rtl {}", shell_path(path)));
        let only = self.only.map(|side| {
            if side == Side::Model {
                " --only model"
            } else {
                " --only rtl"
            }
        });
        let plusargs = self
            .plusarg
            .iter()
            .map(|arg| format!(" --plusarg {}", shell_word(arg)));
        rtl.chain(only.map(String::from)).chain(plusargs).collect()
    }

    /// What a pass means, in a few words.
    pub fn describe(&self) -> String {
        let rtl = self
            .rtl
            .as_ref()
            .map_or("built-in".into(), |path| path.display().to_string());
        match self.only {
            None => format!("model and RTL ({rtl}) in lockstep"),
            Some(Side::Model) => "the model alone".into(),
            Some(Side::Rtl) => format!("the RTL ({rtl}) alone"),
        }
    }

    fn source(&self) -> Source {
        self.rtl.clone().map_or_else(embedded::rtl, Source::Path)
    }
}

impl Sides {
    /// A new pair of `chip`, which must be one that was built.
    ///
    /// `seed` decides how flops without reset start. Several starts are tried, and one that shows
    /// a difference at power-on is preferred.
    pub fn pair(&self, chip: Chip, seed: u64) -> Lockstep {
        self.pair_at(chip, self.start(chip, seed))
    }

    /// The start that [`pair`](Self::pair) chooses for `seed`.
    pub fn start(&self, chip: Chip, seed: u64) -> u64 {
        let differs = |&seed: &u64| {
            let pair = Lockstep::new(chip, self.libraries[&chip].instantiate_silently(seed));
            Bench::new(pair, ()).power_on().is_err()
        };
        let trials = if self.only.is_none() {
            POWER_ON_TRIALS
        } else {
            0
        };
        let telling = (0..trials)
            .map(|trial| seed.wrapping_add(trial))
            .find(differs);
        telling.unwrap_or(seed)
    }

    /// Text that is equal for two runs only if they simulate the same thing.
    pub fn identity(&self, args: &SideArgs) -> String {
        let sides = match self.only {
            None => "lockstep",
            Some(Side::Model) => "model",
            Some(Side::Rtl) => "rtl",
        };
        let designs = self.libraries.values().map(Library::fingerprint);
        let plusargs = args.plusarg.iter().map(String::as_str);
        Vec::from_iter([sides].into_iter().chain(designs).chain(plusargs)).join(" ")
    }

    /// As [`pair`](Self::pair), with exactly the start that `seed` gives.
    pub fn pair_at(&self, chip: Chip, seed: u64) -> Lockstep {
        match self.only {
            Some(Side::Model) => Lockstep::model_only(chip),
            Some(Side::Rtl) => Lockstep::rtl_only(chip, self.libraries[&chip].instantiate(seed)),
            None => Lockstep::new(chip, self.libraries[&chip].instantiate(seed)),
        }
    }
}
