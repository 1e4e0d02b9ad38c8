//! A recorded bus, and the other pins that were recorded with it.

mod channels;
mod frames;
mod sample_rate;
mod symbols;
mod timing;

use std::path::PathBuf;

use lm12xx_bench::{MAX_DURATION, Time};
use lm12xx_model::{Inputs, Pin};

use crate::error::{Error, Result, refuse};
use crate::trace::{Femtos, Word};
use crate::{ReplayOptions, Trace};
use channels::Wiring;
pub(crate) use frames::{Cell, Frame};
pub use sample_rate::SampleRate;
use sample_rate::Spacing;
use symbols::Symbol;
pub use timing::{Mode, Violation};

/// The bench's time at the first sample: the core is out of reset by then.
const LEAD: Time = Time::from_us(2);
const MAX_EDGES: usize = 50_000_000;

/// The pins that a file recorded. Its times are the bench's.
#[derive(Debug)]
pub struct Capture {
    pub(crate) path: PathBuf,
    /// The pins at first, and after each change. There is at least one entry.
    pub(crate) edges: Vec<(Time, Inputs)>,
    pub(crate) end: Time,
    /// Where each shortened gap ends, and all the time that has been left out by then.
    cuts: Vec<(Time, Time)>,
    symbols: Vec<(Time, Symbol)>,
    /// Pulses on the bus of up to 50 ns.
    pub(crate) spikes: usize,
    channels: Vec<(Pin, String)>,
    sample_rate: SampleRate,
    warnings: Vec<String>,
    is_truncated: bool,
}

impl Capture {
    /// Reads the bus, and the channels that `options` map to other pins.
    pub fn read(trace: Trace, options: &ReplayOptions) -> Result<Self> {
        let path = trace.path.clone();
        Self::read_from(trace, options).map_err(|error| error.in_file(&path))
    }

    fn read_from(trace: Trace, options: &ReplayOptions) -> Result<Self> {
        let wiring = Wiring::find(&trace.header.hierarchy, options)?;
        let (path, stated) = (trace.path.clone(), trace.header.sample_rate);
        let mut warnings = Vec::new();
        if trace.header.lacks_unit {
            warnings.push("there is no `$timescale`: times are taken as nanoseconds".into());
        }
        let mut reader = Reader {
            wiring: &wiring,
            max_idle: options.max_idle.unwrap_or(Time::NEVER),
            first: None,
            edges: Vec::new(),
            end: LEAD,
            cuts: Vec::new(),
            spacing: Spacing::default(),
            known: 0,
            lost: 0,
        };
        let mut take = |time, words: &[Word]| reader.take(time, words[0]).map(|()| true);
        let cut = trace.stream(&wiring.taps, 1, &mut take)?;
        let is_truncated = cut.is_some();
        warnings.extend(cut);
        if reader.edges.is_empty() {
            refuse!("the file names its signals but holds no values, so there is nothing to check");
        }
        for (pin, name) in &wiring.channels {
            if reader.lost & pin.mask() != 0 {
                warnings.push(format!(
                    "{name} is unknown (x) at times: it keeps its last level"
                ));
            }
        }
        let (symbols, spikes) = symbols::read(&reader.edges);
        Ok(Self {
            path,
            sample_rate: reader.spacing.rate(options.sample_rate.or(stated)),
            edges: reader.edges,
            end: reader.end,
            cuts: reader.cuts,
            symbols,
            spikes,
            channels: wiring.channels,
            warnings,
            is_truncated,
        })
    }

    /// Each pin that a channel drives, and the channel's full name. SCL and SDA come first.
    pub fn channels(&self) -> &[(Pin, String)] {
        &self.channels
    }

    /// How finely the recording tells time.
    pub fn sample_rate(&self) -> SampleRate {
        self.sample_rate
    }

    /// What was odd about the file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the file is known to be cut short.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    /// How long a replay simulates.
    pub fn duration(&self) -> Time {
        self.end
    }

    /// The time from the recording's first sample that a time on the bench stands for.
    pub fn recorded_time(&self, time: Time) -> Time {
        let passed = self.cuts.partition_point(|&(end, _)| end <= time);
        let left_out = self.cuts[..passed].last().map_or(Time::ZERO, |cut| cut.1);
        time - LEAD + left_out
    }

    /// The limits of `mode` that the bus breaks, wherever between two samples its edges fell.
    pub fn violations(&self, mode: Mode) -> Vec<Violation> {
        let mut found = timing::violations(&self.symbols, mode, self.sample_rate.period);
        for violation in &mut found {
            violation.at = self.recorded_time(violation.at);
        }
        found
    }

    /// Whether the bus as recorded is one that the specification obliges the core to follow.
    pub(crate) fn is_clean(&self) -> bool {
        self.spikes == 0 && timing::violations(&self.symbols, Mode::Fast, Time::ZERO).is_empty()
    }

    pub(crate) fn frames(&self) -> Vec<Frame> {
        frames::read(&self.symbols)
    }

    pub(crate) fn error(&self, cause: impl ToString) -> Error {
        Error::new(cause).in_file(&self.path)
    }
}

/// Turns a file's time stamps into edges.
struct Reader<'a> {
    wiring: &'a Wiring,
    max_idle: Time,
    first: Option<Femtos>,
    edges: Vec<(Time, Inputs)>,
    end: Time,
    cuts: Vec<(Time, Time)>,
    spacing: Spacing,
    /// The pins that have had a level, and those that have lost it since.
    known: u32,
    lost: u32,
}

impl Reader<'_> {
    fn take(&mut self, stamp: Femtos, word: Word) -> Result {
        let elapsed = (stamp - *self.first.get_or_insert(stamp) + 500) / 1000;
        let elapsed = Time::from_ps(elapsed.try_into().unwrap_or(u64::MAX));
        let (since, before) = self.edges.last().copied().unwrap_or((LEAD, Inputs::IDLE));
        let left_out = self.cuts.last().map_or(Time::ZERO, |cut| cut.1);
        let unshortened = LEAD + elapsed - left_out;
        self.end = unshortened.min(since + self.max_idle);
        if elapsed == Time::NEVER {
            refuse!("the time stamp is months after the first, past the limit of {MAX_DURATION}");
        }
        if self.end > MAX_DURATION + LEAD {
            refuse!(
                "the capture runs to {elapsed:.1}, past the limit of {MAX_DURATION} of simulated \
                 time: `--max-idle 1ms` shortens its quiet stretches"
            );
        }

        let (pins, unknown) = self.wiring.pins(word, before);
        self.lost |= self.known & unknown;
        self.known |= !unknown;
        if pins == before && !self.edges.is_empty() {
            return Ok(());
        }
        if self.edges.len() == MAX_EDGES {
            refuse!("the capture has more edges than the limit of {MAX_EDGES}");
        }
        if self.end < unshortened {
            self.cuts
                .push((self.end, left_out + unshortened - self.end));
        }
        if !self.edges.is_empty() {
            self.spacing.edge(stamp);
        }
        self.edges.push((self.end, pins));
        Ok(())
    }
}
