//! A compiled design, and the options for making one.

use std::{
    ffi::CString,
    fs,
    path::{self, PathBuf},
    sync::Arc,
};

use lm12xx_model::{CLOCK_HZ, Chip, Part};

use crate::{
    Error, Rtl, Source, Warning, build,
    rtl::{Functions, Loaded},
};

/// How to build and start RTL. Begin with `Options::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The cache folder. By default `$LM12XX_CACHE`, else `lm12xx` in the user's cache folder.
    pub cache: Option<PathBuf>,
    /// Arguments for `$value$plusargs` and `$test$plusargs`, with or without the leading `+`.
    pub plusargs: Vec<String>,
    /// Builds with line and toggle coverage. Each instance writes a `.dat` file of its own into
    /// this folder when it is dropped.
    pub coverage: Option<PathBuf>,
    /// Builds so that an instance can dump its inner signals, as a [`Traced`](lm12xx_model::Traced).
    pub trace: bool,
    /// Clocks the RTL even while its state stands still.
    pub every_cycle: bool,
    /// The rate by which `$time` advances, if not 12 MHz.
    pub clock_hz: Option<u64>,
    /// Called with a line for the user when the cache has no library and a compile starts.
    pub on_build: Option<fn(&str)>,
}

/// One chip's RTL, compiled and loaded. Clones share it.
#[derive(Clone, Debug)]
pub struct Library {
    chip: Part,
    fingerprint: String,
    warnings: Vec<Warning>,
    restless: Option<String>,
    has_short_cycle: bool,
    loaded: Arc<Loaded>,
}

impl Library {
    /// Compiles `source` for `chip`, or takes it from the cache.
    pub fn build(chip: impl Into<Part>, source: &Source, options: &Options) -> Result<Self, Error> {
        let chip = chip.into();
        let coverage = options.coverage.as_ref().map(|folder| {
            let made = fs::create_dir_all(folder).and_then(|()| path::absolute(folder));
            made.map_err(|error| Error::file(folder, error))
        });
        let coverage = coverage.transpose()?;
        let (path, record) = build::build(chip, source, options)?;
        let plusargs = options.plusargs.iter().map(|argument| {
            let bare = argument.strip_prefix('+').unwrap_or(argument);
            CString::new(format!("+{}", bare.replace('\0', ""))).expect("no NUL is left")
        });
        let loaded = Arc::new(Loaded {
            functions: Functions::load(&path)?,
            aliases: record.aliases,
            clock_hz: options.clock_hz.unwrap_or(CLOCK_HZ),
            every_cycle: options.every_cycle,
            plusargs: plusargs.collect(),
            coverage: coverage.map(|folder| (folder, chip)),
            top: record.top,
            feeders: record.feeders,
        });
        Ok(Self {
            chip,
            fingerprint: record.fingerprint,
            warnings: record.warnings,
            restless: record.restless,
            has_short_cycle: record.has_short_cycle,
            loaded,
        })
    }

    /// Whether `source` has a top for `chip`. It runs no tool. A source that cannot be read counts
    /// as having one, so that [`build`](Self::build) gets to say what is wrong.
    pub fn serves(chip: impl Into<Part>, source: &Source) -> bool {
        source.serves(chip.into())
    }

    /// The chip whose datasheet the part follows.
    pub fn chip(&self) -> Chip {
        self.chip.chip()
    }

    /// The part that this was built for.
    pub fn part(&self) -> Part {
        self.chip
    }

    /// A hash of the C++ that Verilator made. It is the same wherever the sources lie.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// Verilator's serious warnings about the RTL.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether the design lets the shim leave out the falling edge. Only speed shows it otherwise.
    #[doc(hidden)]
    pub fn has_short_cycle(&self) -> bool {
        self.has_short_cycle
    }

    /// Why this RTL is clocked on every cycle even while its state stands still, if it is.
    pub fn why_never_skipped(&self) -> Option<&str> {
        self.restless.as_deref()
    }

    /// A core that has just seen `rst_ni` low. Flops without a reset hold random values that
    /// depend only on `seed`.
    pub fn instantiate(&self, seed: u64) -> Rtl {
        Rtl::new(Arc::clone(&self.loaded), seed, false)
    }

    /// As [`instantiate`](Self::instantiate), for a trial run: it prints nothing and writes no
    /// coverage.
    pub fn instantiate_silently(&self, seed: u64) -> Rtl {
        Rtl::new(Arc::clone(&self.loaded), seed, true)
    }
}
