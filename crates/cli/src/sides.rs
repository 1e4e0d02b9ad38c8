//! The flags that choose what is simulated, and the pairs that they give.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use lm12xx_bench::{Clock, Lockstep, Terms};
use lm12xx_model::{Part, Traced};
use lm12xx_regress::{Pairs, choose_start};
use lm12xx_verilator::{Library, Options};

use crate::console::{note, shell_flag, shell_path};
use crate::design::Rtl;
use crate::embedded;

const MOST_WARNINGS_SHOWN: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Side {
    Model,
    Rtl,
}

#[derive(Clone, Default, clap::Args)]
pub struct SideArgs {
    /// Simulate your own RTL: a Verilog file, a .f list, an lm12xx.toml, or a folder with CHIP.f or lm12xx.toml in it
    #[arg(long, value_name = "PATH")]
    pub rtl: Option<PathBuf>,
    /// One side alone, judged by the expectations: `model` needs no Verilator, `rtl` suits other latencies
    #[arg(long, value_name = "SIDE", ignore_case = true)]
    pub only: Option<Side>,
    /// Leave the RTL's inner signals out of waveforms, which saves a second build
    #[arg(long, help_heading = "Verilator")]
    pub no_inner_signals: bool,
    /// Clock the RTL even while its state stands still
    #[arg(long, help_heading = "Verilator")]
    pub every_cycle: bool,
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
    rtl: Rtl,
    libraries: BTreeMap<Part, Library>,
    options: Options,
    /// The traced builds, each made when a waveform first needs it.
    traced: BTreeMap<Part, OnceLock<Option<Library>>>,
}

impl SideArgs {
    /// The RTL that `--rtl` names, or the built-in RTL.
    pub fn design(&self) -> Result<Rtl> {
        Rtl::open(self.rtl.as_deref())
    }

    /// The chip that `--chip` gave, or else the design's [own](Rtl::own_chip).
    pub fn chip(&self, given: Option<Part>) -> Result<Option<Part>> {
        Ok(given.or(self.design()?.own_chip()))
    }

    /// Those of `chips`, or of all if it is empty, that can be run.
    pub fn served(&self, chips: &[Part]) -> Result<Vec<Part>> {
        self.design()?.chips(chips)
    }

    /// Compiles the RTL of `chips`, or takes it from the cache.
    pub fn build(&self, chips: &[impl Into<Part> + Copy]) -> Result<Sides> {
        if self.only == Some(Side::Model) {
            ensure!(
                self.rtl.is_none(),
                "--only model would not simulate the RTL given with --rtl"
            );
            return self.build_from(self.design()?, &[]);
        }
        let chips = Vec::from_iter(chips.iter().map(|&chip| chip.into()));
        self.build_and_warn(self.design()?, &chips)
    }

    /// As [`build`](Self::build), from a [`design`](Self::design) whose waivers other checks share.
    pub fn build_and_warn(&self, rtl: Rtl, chips: &[Part]) -> Result<Sides> {
        if self.rtl.is_none() && embedded::is_edited_nearby() {
            note!(
                "warning: this tests the built-in RTL, and ./rtl differs from it: add `--rtl rtl` to test that"
            );
        }
        let sides = self.build_from(rtl, chips)?;
        sides.warn();
        Ok(sides)
    }

    /// As [`build`](Self::build), from `rtl` whatever `--rtl` says, and with no warnings.
    pub fn build_from(&self, rtl: Rtl, chips: &[Part]) -> Result<Sides> {
        let clock = rtl.terms.clock;
        if let Some(chip) = chips.iter().find(|&&chip| !clock.suits(chip)) {
            bail!(
                "the {chip} cannot run at {clock}, the clock of {}",
                rtl.name()
            );
        }
        let mut libraries = BTreeMap::new();
        let mut options = Options::default();
        options.plusargs.clone_from(&self.plusarg);
        options.coverage.clone_from(&self.code_coverage);
        options.every_cycle = self.every_cycle;
        options.clock_hz = Some(clock.hz());
        options.on_build = Some(|what| note!("{what}"));
        let built: Vec<_> = std::thread::scope(|scope| {
            let build = |&chip| {
                let (source, options) = (&rtl.source, &options);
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
        let traced = chips.iter().filter(|_| !self.no_inner_signals);
        Ok(Sides {
            only: self.only.or(rtl.only_rtl.then_some(Side::Rtl)),
            rtl,
            libraries,
            options,
            traced: traced.map(|&chip| (chip, OnceLock::new())).collect(),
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
        let plusargs = self.plusarg.iter().map(|arg| shell_flag("plusarg", arg));
        let every_cycle = self.every_cycle.then_some(" --every-cycle");
        let switches = only.into_iter().chain(every_cycle).map(String::from);
        rtl.chain(switches).chain(plusargs).collect()
    }
}

impl Sides {
    /// The side that runs alone, by `--only` or by the design's own terms.
    pub fn only(&self) -> Option<Side> {
        self.only
    }

    /// The terms on which the RTL is judged.
    pub fn terms(&self) -> &Terms {
        &self.rtl.terms
    }

    /// What a pass means, in a few words.
    pub fn describe(&self) -> String {
        let rtl = self.rtl.name();
        match self.only {
            None => format!("model and RTL ({rtl}) in lockstep"),
            Some(Side::Model) => "the model alone".into(),
            Some(Side::Rtl) => match self.terms().clock {
                Clock::NOMINAL => format!("the RTL ({rtl}) alone"),
                clock => format!("the RTL ({rtl}) alone at {clock}"),
            },
        }
    }

    /// Prints Verilator's serious warnings, each once though chips share files.
    fn warn(&self) {
        let all = self.libraries.values().flat_map(Library::warnings);
        let all: BTreeSet<_> = all.map(ToString::to_string).collect();
        for warning in all.iter().take(MOST_WARNINGS_SHOWN) {
            note!("warning: Verilator: {warning}");
        }
        if all.len() > MOST_WARNINGS_SHOWN {
            note!(
                "warning: Verilator: and {} more",
                all.len() - MOST_WARNINGS_SHOWN
            );
        }
    }

    /// A new pair of `chip`, which must be one that was built, from the start that `seed` leads to.
    pub fn pair(&self, chip: impl Into<Part>, seed: u64) -> Lockstep {
        let chip = chip.into();
        self.pair_at(chip, self.start(chip, seed))
    }

    /// The start that [`pair`](Self::pair) chooses for `seed`.
    pub fn start(&self, chip: impl Into<Part>, seed: u64) -> u64 {
        choose_start(self, chip.into(), seed)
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
        let terms = self.terms();
        let waived = terms.waivers.iter().map(|waiver| waiver.rule.name);
        let timing = format!("{} {}", terms.clock, terms.reset_recovery);
        let timing = self.rtl.chip.map(|_| timing.as_str());
        let words = [sides].into_iter().chain(designs).chain(plusargs);
        Vec::from_iter(words.chain(timing).chain(waived)).join(" ")
    }

    /// A traced copy of the RTL in [`pair_at`](Self::pair_at), if a waveform is to have one.
    pub fn traced_at(&self, chip: impl Into<Part>, seed: u64) -> Option<Box<dyn Traced>> {
        let chip = chip.into();
        let library = self.traced.get(&chip)?.get_or_init(|| {
            let mut options = self.options.clone();
            (options.trace, options.coverage) = (true, None);
            let warn = |error: &_| note!("warning: waveforms leave out the inner signals: {error}");
            let built = Library::build(chip, &self.rtl.source, &options);
            built.inspect_err(warn).ok()
        });
        Some(Box::new(library.as_ref()?.instantiate_silently(seed)))
    }

    /// As [`pair`](Self::pair), with exactly the start that `seed` gives.
    pub fn pair_at(&self, chip: impl Into<Part>, seed: u64) -> Lockstep {
        let chip = chip.into();
        self.pair_with(chip, |library| library.instantiate(seed))
    }

    /// As [`pair_at`](Self::pair_at), for a trial run, in which the RTL prints nothing.
    pub fn silent_pair_at(&self, chip: impl Into<Part>, seed: u64) -> Lockstep {
        let chip = chip.into();
        self.pair_with(chip, |library| library.instantiate_silently(seed))
    }

    fn pair_with(&self, chip: Part, rtl: impl Fn(&Library) -> lm12xx_verilator::Rtl) -> Lockstep {
        let pair = match self.only {
            Some(Side::Model) => Lockstep::model_only(chip),
            Some(Side::Rtl) => Lockstep::rtl_only(chip, rtl(&self.libraries[&chip])),
            None => Lockstep::new(chip, rtl(&self.libraries[&chip])),
        };
        pair.with_terms(self.terms().clone())
    }
}

impl Pairs for Sides {
    fn at(&self, part: Part, start: u64) -> Lockstep {
        self.pair_at(part, start)
    }

    fn silent_at(&self, part: Part, start: u64) -> Lockstep {
        self.silent_pair_at(part, start)
    }

    fn is_lockstep(&self) -> bool {
        self.only.is_none()
    }
}
