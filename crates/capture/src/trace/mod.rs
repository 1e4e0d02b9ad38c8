//! Every file format behind one interface: named signals, and their levels at each time stamp.

mod analog;
mod contain;
mod csv;
mod foreign;
mod fst;
mod hierarchy;
mod levels;
mod number;
mod sigrok;
#[cfg(test)]
mod tests;
mod text;
mod vcd;

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, refuse};
pub(crate) use hierarchy::{Hierarchy, Variable, split_range, words};
pub(crate) use levels::{Levels, Tap, Word};
pub(crate) use number::{FS_PER_SECOND, Femtos, hertz};
use text::{Gunzip, Text};

/// The limit on a file, and on what it unpacks to.
const MAX_BYTES: u64 = 16 << 30;

/// Takes the levels at the end of each time stamp, and says whether to read on.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(Femtos, &[Word]) -> Result<bool>;

/// What follows the names in a file.
trait Body {
    /// Feeds `sink` in order of time.
    fn stream(self: Box<Self>, levels: Levels, sink: Sink, reading: &mut Reading) -> Result;
}

/// What the user says of a file, and what its reader has to say back.
#[derive(Default)]
pub(crate) struct Reading {
    pub sample_rate: Option<u64>,
    pub thresholds: Option<(f32, f32)>,
    pub target: Option<u8>,
    pub address_bits: Option<u8>,
    /// What was assumed.
    pub notes: Vec<String>,
    /// Why the levels may not be the bus as it was.
    pub doubts: Vec<String>,
    /// Where the file is cut short.
    pub cut: Option<String>,
    /// The time between an oscilloscope's samples.
    pub sample_period: Option<Femtos>,
    /// Whether the file has only bytes, so that the edges are ours.
    pub is_decoded: bool,
}

impl Reading {
    /// The rate for a file that needs one, as `why` says: its own, else the user's.
    fn rate(&self, stated: Option<u64>, why: &str) -> Result<u64> {
        match stated.or(self.sample_rate) {
            Some(rate @ 1..) => Ok(rate),
            _ => refuse!("{why}, and there is no sample rate: give it, as in `--sample-rate 4MHz`"),
        }
    }
}

/// What a file says before its values.
#[derive(Default)]
pub(crate) struct Header {
    pub hierarchy: Hierarchy,
    /// In hertz, if it is stated.
    pub sample_rate: Option<u64>,
    /// Whether times are taken as nanoseconds for want of a unit.
    pub lacks_unit: bool,
}

/// An open VCD, FST, sigrok `.sr` or CSV file, read as far as its signals' names.
///
/// The format is known by the contents. VCD and CSV may be gzipped, or come from a pipe.
pub struct Trace {
    pub(crate) path: PathBuf,
    pub(crate) header: Header,
    body: Box<dyn Body>,
}

impl Trace {
    /// Opens a file.
    pub fn open(path: &Path) -> Result<Self> {
        let opened = open(path).or_else(|error| match path.is_file() {
            true => foreign::refuse_by_extension(path).and(Err(error)),
            false => Err(error),
        });
        let (header, body) = opened.map_err(|error| error.in_file(path))?;
        let path = path.to_owned();
        Ok(Self { path, header, body })
    }

    /// The full name of each signal, with its bit range.
    pub fn signals(&self) -> impl Iterator<Item = String> {
        self.header.hierarchy.names()
    }

    /// Reads the values of `taps` into `words` words. If the file is cut short, gives a warning.
    pub(crate) fn stream(self, taps: &[Tap], words: usize, sink: Sink) -> Result<Option<String>> {
        self.stream_with(taps, words, sink, &mut Reading::default())
    }

    pub(crate) fn stream_with(
        self,
        taps: &[Tap],
        words: usize,
        sink: Sink,
        reading: &mut Reading,
    ) -> Result<Option<String>> {
        self.body.stream(Levels::new(taps, words), sink, reading)?;
        let cut = reading.cut.take();
        Ok(cut.map(|place| format!("the file is truncated {place}: it is used as far as it goes")))
    }
}

fn open(path: &Path) -> Result<(Header, Box<dyn Body>)> {
    let mut file = File::open(path)?;
    within_limit("the file", file.metadata()?.len())?;
    let mut start = Vec::new();
    file.by_ref().take(16).read_to_end(&mut start)?;
    let rewound = |mut file: File| match file.rewind() {
        Ok(()) => Ok(file),
        Err(_) => Err(Error::new("this format cannot be read from a pipe")),
    };
    let text = match start[..] {
        [] => refuse!("the file is empty"),
        [b'P', b'K', 3, 4, ..] => return sigrok::open(rewound(file)?),
        [0, 0, 0, 0, 0, 0, 0, 1, 73, ..] | [254, 0, 0, 0, ..] => return fst::open(rewound(file)?),
        [0x1F, 0x8B, ..] => Text::new(Gunzip::new(Cursor::new(start).chain(file)))?,
        _ => Text::new(Cursor::new(start).chain(file))?,
    };
    if vcd::begins(text.unread()) {
        vcd::open(text)
    } else {
        foreign::refuse_by_contents(text.unread())?;
        csv::open(text)
    }
}

fn within_limit(what: &str, bytes: u64) -> Result {
    if bytes > MAX_BYTES {
        refuse!("{what} is larger than the limit of {} GiB", MAX_BYTES >> 30);
    }
    if lm12xx_bench::interrupted() {
        refuse!("interrupted");
    }
    Ok(())
}
