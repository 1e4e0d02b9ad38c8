//! A recorded bus, and the other pins that were recorded with it.

mod channels;
mod doubts;
mod edges;
mod frames;
mod sample_rate;
mod timing;

use std::path::PathBuf;

use lm12xx_bench::{Symbol, Time};
use lm12xx_model::{Inputs, Pin};

use crate::error::{Error, Result, refuse};
use crate::trace::{Reading, Word};
use crate::{ReplayOptions, Trace};
use channels::Wiring;
use edges::{LEAD, Reader};
pub(crate) use frames::{Cell, Frame};
pub use sample_rate::SampleRate;
pub use timing::{Mode, Violation};

const BUS: [Pin; 2] = [Pin::Scl, Pin::Sda];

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
    notes: Vec<String>,
    /// The first warning that says that this may not be the bus as it was.
    pub(crate) doubt: Option<String>,
    is_truncated: bool,
    is_decoded: bool,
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
        let mut reading = Reading {
            sample_rate: options.sample_rate,
            thresholds: options.thresholds,
            target: options.target,
            address_bits: options.address_bits,
            ..Reading::default()
        };
        let mut reader = Reader::new(&wiring, options.max_idle);
        let mut take = |time, words: &[Word]| reader.take(time, words[0]).map(|()| true);
        let cut = trace.stream_with(&wiring.taps, 1, &mut take, &mut reading)?;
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
        let rate = options
            .sample_rate
            .or(stated.filter(|_| reading.sample_period.is_none()));
        let (symbols, spikes) = frames::symbols(&reader.edges, BUS);
        let mut capture = Self {
            path,
            sample_rate: reader.spacing.rate(rate, reading.sample_period),
            edges: reader.edges,
            end: reader.end,
            cuts: reader.cuts,
            symbols,
            spikes,
            channels: wiring.channels,
            warnings,
            notes: reading.notes,
            doubt: None,
            is_truncated,
            is_decoded: reading.is_decoded,
        };
        if let Some(error) = wiring.unnamed {
            capture.tell_lines_apart(error)?;
        }
        reading.doubts.extend(capture.doubts());
        capture.doubt = reading.doubts.first().cloned();
        capture.warnings.extend(reading.doubts);
        Ok(capture)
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

    /// What was assumed in reading the file, such as its unit of time or its thresholds.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether the file held only decoded bytes, so that the bus's timing is made up.
    pub fn is_decoded(&self) -> bool {
        self.is_decoded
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
