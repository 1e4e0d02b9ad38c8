//! sigrok's session files: a zip archive of a description and raw samples.

mod archive;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};

use super::contain::contain;
use super::{Body, FS_PER_SECOND, Femtos, Header, Levels, Reading, Sink};
use super::{analog, hertz, within_limit};
use crate::error::{Result, printable, refuse};
use archive::{Archive, FORMAT, damaged};

const MAX_SAMPLE_BYTES: usize = 64;
/// The signal of the analog channel numbered 0. Those below it are logic channels.
const ANALOG: usize = MAX_SAMPLE_BYTES * 8;
const BLOCK: u64 = 1 << 16;

struct Session {
    archive: Archive,
    /// The description of its device.
    keys: BTreeMap<String, String>,
    sample_bytes: usize,
    rate: Option<u64>,
}

pub(super) fn open(file: File) -> Result<(Header, Box<dyn Body>)> {
    contain(FORMAT, || {
        let mut archive = Archive::open(file)?;
        let keys = device_keys(&archive.metadata()?)?;
        let key = |name: &str| keys.get(name).map_or("", String::as_str);
        let sample_bytes = match key("unitsize").parse() {
            Ok(size @ ..=MAX_SAMPLE_BYTES) if !key("capturefile").is_empty() => size,
            _ => 0,
        };
        let mut header = Header {
            sample_rate: hertz(key("samplerate")),
            ..Header::default()
        };
        // The scope that sigrok's VCD export has, so that one name serves both.
        header.hierarchy.enter("libsigrok".into())?;
        let logic = (0..sample_bytes * 8).map(|bit| (format!("probe{}", bit + 1), bit));
        let analog = (1..=ANALOG).map(|number| (format!("analog{number}"), ANALOG + number));
        for (key, signal) in logic.chain(analog) {
            if let Some(name) = keys.get(&key) {
                header.hierarchy.channel(name, signal)?;
            }
        }
        if header.hierarchy.variables.is_empty() {
            refuse!("the session has no logic channels, and no analog ones");
        }
        let session = Session {
            archive,
            keys,
            sample_bytes,
            rate: header.sample_rate,
        };
        Ok((header, Box::new(session) as Box<dyn Body>))
    })
}

/// The keys of the first device in the description.
fn device_keys(metadata: &[u8]) -> Result<BTreeMap<String, String>> {
    let text = lm12xx_bench::text::decode(metadata).map_err(damaged)?;
    let lines = lm12xx_bench::text::lines(&text).map(str::trim);
    let device = lines
        .skip_while(|line| !line.starts_with("[device"))
        .skip(1);
    let keys = device.take_while(|line| !line.starts_with('['));
    let clean = |text: &str| printable(text.trim().as_bytes());
    let pairs = keys.filter_map(|line| line.split_once('='));
    Ok(pairs
        .map(|(key, value)| (clean(key), clean(value)))
        .collect())
}

impl Session {
    /// The level of an analog channel at each sample.
    fn analog(&mut self, number: usize, reading: &mut Reading) -> Result<Vec<bool>> {
        let mut volts = Vec::new();
        self.archive.parts(&format!("analog-1-{number}"), |part| {
            loop {
                let mut bytes = Vec::new();
                let read = part.take(BLOCK).read_to_end(&mut bytes);
                volts.extend(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes));
                analog::within_limit(volts.len())?;
                if !matches!(read, Ok(1..)) {
                    return Ok(read.map(drop));
                }
            }
        })?;
        let name = &self.keys[&format!("analog{number}")];
        Ok(analog::levels(name, &volts, reading))
    }
}

impl Body for Session {
    fn stream(mut self: Box<Self>, levels: Levels, sink: Sink, reading: &mut Reading) -> Result {
        let (logic, analog): (Vec<_>, _) = levels.signals().iter().partition(|&&it| it < ANALOG);
        let mut samples = Samples {
            logic,
            analog: Vec::new(),
            levels,
            sink,
            size: self.sample_bytes,
            rate: reading.rate(self.rate, "the session's samples have no times")?,
            buffer: Vec::new(),
            count: 0,
            is_wanted: true,
        };
        contain(FORMAT, || {
            let mut length = 0;
            for signal in analog {
                let levels = self.analog(signal - ANALOG, reading)?;
                let edges = (0..levels.len()).filter(|&at| at == 0 || levels[at] != levels[at - 1]);
                let edges = edges.map(|at| (at as u64, signal, levels[at]));
                samples.analog.extend(edges);
                length = length.max(levels.len() as u64);
            }
            samples.analog.sort_unstable_by(|a, b| b.cmp(a));
            if !samples.logic.is_empty() {
                let stem = &self.keys["capturefile"];
                self.archive.parts(stem, |part| samples.take(part))?;
            }
            let end = length.max(samples.count);
            if matches!(self.archive, Archive::Cut(_)) {
                reading.cut = Some(format!("after {end} samples"));
            }
            samples.catch_up(end)?;
            samples.report(end)
        })
    }
}

/// Finds the changes in a run of samples.
struct Samples<'a> {
    levels: Levels,
    sink: Sink<'a>,
    logic: Vec<usize>,
    /// The sample, signal and level of each analog edge to come, the latest first.
    analog: Vec<(u64, usize, bool)>,
    size: usize,
    rate: u64,
    /// The last sample taken, if any, then bytes not yet taken.
    buffer: Vec<u8>,
    count: u64,
    is_wanted: bool,
}

impl Samples<'_> {
    /// Takes a part as far as it can be read. The inner error is the archive's.
    fn take(&mut self, part: &mut dyn Read) -> Result<io::Result<()>> {
        while self.is_wanted {
            let read = part.take(BLOCK).read_to_end(&mut self.buffer);
            self.scan()?;
            within_limit("the unpacked data", self.count * self.size as u64)?;
            if !matches!(read, Ok(1..)) {
                return Ok(read.map(drop));
            }
        }
        Ok(Ok(()))
    }

    fn scan(&mut self) -> Result {
        const STRIDE: usize = 64;
        let (size, mut buffer) = (self.size, std::mem::take(&mut self.buffer));
        let mut at = if self.count == 0 { 0 } else { size };
        while at + size <= buffer.len() {
            // A quiet stretch equals itself moved by one sample.
            let ahead = buffer.get(at..at + STRIDE * size);
            if at > 0 && ahead.is_some_and(|ahead| buffer[at - size..].starts_with(ahead)) {
                (at, self.count) = (at + STRIDE * size, self.count + STRIDE as u64);
                continue;
            }
            let bit = |at: usize, channel: usize| buffer[at + channel / 8] >> (channel % 8) & 1;
            let has_changed = |&channel: &usize| bit(at, channel) != bit(at - size, channel);
            if at == 0 || self.logic.iter().any(has_changed) {
                self.catch_up(self.count)?;
                for &channel in &self.logic {
                    self.levels.set(channel, &[b'0' + bit(at, channel)])?;
                }
                self.report(self.count)?;
            }
            (at, self.count) = (at + size, self.count + 1);
        }
        buffer.drain(..at.saturating_sub(size));
        self.buffer = buffer;
        Ok(())
    }

    /// Takes the analog edges up to `sample`, and reports those before it.
    fn catch_up(&mut self, sample: u64) -> Result {
        while let Some((at, signal, level)) = self.analog.pop_if(|edge| edge.0 <= sample) {
            self.levels.set(signal, &[b'0' + u8::from(level)])?;
            if at < sample && self.analog.last().is_none_or(|next| next.0 > at) {
                self.report(at)?;
            }
        }
        Ok(())
    }

    fn report(&mut self, sample: u64) -> Result {
        let time = Femtos::from(sample) * FS_PER_SECOND / Femtos::from(self.rate);
        self.is_wanted = self.is_wanted && (self.sink)(time, &self.levels.words)?;
        Ok(())
    }
}
