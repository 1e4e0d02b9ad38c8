//! sigrok's session files: a zip archive of a description and raw samples.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use zip::ZipArchive;
use zip::read::read_zipfile_from_stream;

use super::contain::{self, contain};
use super::{Body, FS_PER_SECOND, Femtos, Header, Levels, Sink, hertz, within_limit};
use crate::error::{Error, Result, printable, refuse};

const FORMAT: &str = "sigrok";
const MAX_METADATA: u64 = 1 << 20;
const MAX_SAMPLE_BYTES: usize = 64;
const BLOCK: u64 = 1 << 16;

enum Archive {
    Whole(ZipArchive<BufReader<File>>),
    /// The directory at the end is lost, so members are found by walking from the start.
    Cut(BufReader<File>),
}

struct Session {
    archive: Archive,
    /// The samples are in the member of this name, or in `NAME-1`, `NAME-2` and so on.
    stem: String,
    sample_bytes: usize,
    rate: u64,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    contain::damaged(FORMAT, cause)
}

pub(super) fn open(file: File) -> Result<(Header, Box<dyn Body>)> {
    contain(FORMAT, || {
        let mut archive = match ZipArchive::new(BufReader::new(file.try_clone()?)) {
            Ok(archive) => {
                let size = archive.decompressed_size().unwrap_or(0);
                within_limit("the unpacked data", size.try_into().unwrap_or(u64::MAX))?;
                Archive::Whole(archive)
            }
            Err(_) => Archive::Cut(BufReader::new(file)),
        };
        let keys = device_keys(&archive.metadata()?)?;
        let key = |name: &str| keys.get(name).map_or("", String::as_str);
        let sample_bytes = key("unitsize").parse().unwrap_or(0);
        if !(1..=MAX_SAMPLE_BYTES).contains(&sample_bytes) || key("capturefile").is_empty() {
            refuse!("the session has no logic channels");
        }
        let Some(rate) = hertz(key("samplerate")) else {
            refuse!("the session gives no sample rate, so its samples have no times");
        };
        let mut header = Header {
            sample_rate: Some(rate),
            ..Header::default()
        };
        // The scope that sigrok's VCD export has, so that one name serves both.
        header.hierarchy.enter("libsigrok".into())?;
        for bit in 0..sample_bytes * 8 {
            if let Some(name) = keys.get(&format!("probe{}", bit + 1)) {
                header.hierarchy.channel(name, bit)?;
            }
        }
        let session = Session {
            archive,
            stem: key("capturefile").into(),
            sample_bytes,
            rate,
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

impl Archive {
    fn metadata(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Self::Whole(archive) => {
                if archive.index_for_name("metadata").is_none() {
                    refuse!(
                        "this zip archive is not a sigrok session: \
                         from Saleae Logic or a spreadsheet, export the raw data as CSV"
                    );
                }
                let member = archive.by_name("metadata").map_err(damaged)?;
                let read = member.take(MAX_METADATA).read_to_end(&mut bytes);
                read.map_err(damaged)?;
            }
            Self::Cut(file) => {
                file.rewind()?;
                let mut is_read = false;
                while !is_read && let Ok(Some(member)) = read_zipfile_from_stream(file) {
                    is_read = member.name_raw() == b"metadata"
                        && member.take(MAX_METADATA).read_to_end(&mut bytes).is_ok();
                }
                if !is_read {
                    refuse!("the file is truncated before the names of its channels");
                }
            }
        }
        Ok(bytes)
    }
}

impl Body for Session {
    fn stream(self: Box<Self>, levels: Levels, sink: Sink) -> Result<Option<String>> {
        let stem = self.stem.clone();
        let chunk = |name: &[u8]| match name.strip_prefix(stem.as_bytes())? {
            [] => Some(1),
            [b'-', number @ ..] => str::from_utf8(number).ok()?.parse::<u64>().ok(),
            _ => None,
        };
        let mut samples = Samples {
            channels: levels.signals(),
            levels,
            sink,
            size: self.sample_bytes,
            rate: self.rate,
            buffer: Vec::new(),
            count: 0,
            chunks: 0,
            is_wanted: true,
        };
        contain(FORMAT, || {
            let cut = match self.archive {
                Archive::Whole(mut archive) => {
                    let numbers = archive.file_names_raw().map(chunk).enumerate();
                    let order = numbers.filter_map(|(index, number)| Some((number?, index)));
                    for (number, index) in BTreeMap::from_iter(order) {
                        let member = archive.by_index(index).map_err(damaged)?;
                        samples.take(number, member)?.map_err(damaged)?;
                    }
                    None
                }
                Archive::Cut(mut file) => {
                    file.rewind()?;
                    while let Ok(Some(member)) = read_zipfile_from_stream(&mut file) {
                        if let Some(number) = chunk(member.name_raw())
                            && samples.take(number, member)?.is_err()
                        {
                            break;
                        }
                    }
                    Some(format!("after {} samples", samples.count))
                }
            };
            samples.report(samples.count)?;
            Ok(cut)
        })
    }
}

/// Finds the changes in a run of samples.
struct Samples<'a> {
    levels: Levels,
    sink: Sink<'a>,
    channels: Vec<usize>,
    size: usize,
    rate: u64,
    /// The last sample taken, if any, then bytes not yet taken.
    buffer: Vec<u8>,
    count: u64,
    chunks: u64,
    is_wanted: bool,
}

impl Samples<'_> {
    /// Takes a chunk as far as it can be read. The inner error is the archive's.
    fn take(&mut self, number: u64, mut chunk: impl Read) -> Result<io::Result<()>> {
        self.chunks += 1;
        if number != self.chunks {
            return Err(damaged(format!("part {} is missing", self.chunks)));
        }
        while self.is_wanted {
            let read = chunk.by_ref().take(BLOCK).read_to_end(&mut self.buffer);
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
        let size = self.size;
        let mut at = if self.count == 0 { 0 } else { size };
        while at + size <= self.buffer.len() {
            // A quiet stretch equals itself moved by one sample.
            let ahead = self.buffer.get(at..at + STRIDE * size);
            if at > 0 && ahead.is_some_and(|ahead| self.buffer[at - size..].starts_with(ahead)) {
                (at, self.count) = (at + STRIDE * size, self.count + STRIDE as u64);
                continue;
            }
            let mut has_changed = at == 0;
            for &channel in &self.channels {
                let bit = |at: usize| self.buffer[at + channel / 8] >> (channel % 8) & 1;
                if at == 0 || bit(at) != bit(at - size) {
                    self.levels.set(channel, &[b'0' + bit(at)])?;
                    has_changed = true;
                }
            }
            if has_changed {
                self.report(self.count)?;
            }
            (at, self.count) = (at + size, self.count + 1);
        }
        self.buffer.drain(..at.saturating_sub(size));
        Ok(())
    }

    fn report(&mut self, sample: u64) -> Result {
        let time = Femtos::from(sample) * FS_PER_SECOND / Femtos::from(self.rate);
        self.is_wanted = self.is_wanted && (self.sink)(time, &self.levels.words)?;
        Ok(())
    }
}
