//! GTKWave's FST, through `fst-reader`.

mod blocks;

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use flate2::read::GzDecoder;
use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, ReadSignalsError,
};

use super::contain::contain;
use super::number::times;
use super::{Body, Femtos, Header, Levels, Reading, Sink, within_limit};
use crate::error::{Result, printable};
use blocks::{FORMAT, damaged};

const GZIP_WRAPPER: u8 = 254;

struct Fst {
    reader: FstReader<BufReader<File>>,
    unit: Femtos,
}

pub(super) fn open(file: File) -> Result<(Header, Box<dyn Body>)> {
    let mut file = BufReader::new(unwrapped(file)?);
    let signals = blocks::inspect(&mut file)?;
    file.rewind()?;
    contain(FORMAT, || {
        let mut reader = FstReader::open(file).map_err(damaged)?;
        let power @ 0..=18 = i32::from(reader.get_header().timescale_exponent) + 15 else {
            return Err(damaged("its timescale is out of range"));
        };
        let (mut header, mut declared) = (Header::default(), Ok(()));
        let read = reader.read_hierarchy(|entry| {
            if declared.is_ok() {
                declared = declare(&mut header, entry, signals);
            }
        });
        declared.and(read.map_err(damaged))?;
        let fst = Fst {
            reader,
            unit: Femtos::pow(10, power as u32),
        };
        Ok((header, Box::new(fst) as Box<dyn Body>))
    })
}

/// A file that is compressed as a whole is unpacked first, so that its blocks can be inspected.
fn unwrapped(mut file: File) -> Result<File> {
    let mut start = [0; 9];
    file.read_exact(&mut start).map_err(damaged)?;
    if start[0] != GZIP_WRAPPER {
        return Ok(file);
    }
    let size = blocks::fixed(&mut file)?;
    within_limit("the unpacked data", size)?;
    file.seek(SeekFrom::Start(17))?;
    let mut plain = tempfile::tempfile()?;
    io::copy(&mut GzDecoder::new(file).take(size), &mut plain).map_err(damaged)?;
    Ok(plain)
}

fn declare(header: &mut Header, entry: FstHierarchyEntry, signals: u64) -> Result {
    match entry {
        FstHierarchyEntry::Scope { name, .. } => {
            header.hierarchy.enter(printable(name.as_bytes()))?;
        }
        FstHierarchyEntry::UpScope => header.hierarchy.leave(),
        FstHierarchyEntry::Var {
            tpe,
            name,
            length,
            handle,
            ..
        } => {
            if handle.get_index() as u64 >= signals {
                return Err(damaged("a variable has no signal"));
            }
            let (name, width) = (
                printable(name.as_bytes()),
                length * u32::from(!tpe.is_real()),
            );
            header.hierarchy.declare(&name, width, handle.get_index())?;
        }
        _ => {}
    }
    Ok(())
}

impl Body for Fst {
    fn stream(mut self: Box<Self>, mut levels: Levels, sink: Sink, _: &mut Reading) -> Result {
        let handles = levels
            .signals()
            .into_iter()
            .map(FstSignalHandle::from_index);
        let filter = FstFilter::new(0, u64::MAX, handles.collect());
        let (unit, header) = (self.unit, self.reader.get_header());
        let mut now = None;
        // `Err(None)` stops the reader when the sink has had enough.
        let mut take = |time: u64, handle: FstSignalHandle, value: FstSignalValue| {
            match now.replace(time) {
                Some(before) if time < before => return Err(Some(damaged("time runs backwards"))),
                Some(before) if time > before && !sink(times(before, unit), &levels.words)? => {
                    return Err(None);
                }
                _ => {}
            }
            let digits = match value {
                FstSignalValue::String(digits) => digits,
                FstSignalValue::Real(_) => b"x",
            };
            levels.set(handle.get_index(), digits).map_err(Some)
        };
        match contain(FORMAT, || Ok(self.reader.read_signals(&filter, &mut take)))? {
            Ok(()) => {}
            Err(ReadSignalsError::CallbackError(stop)) => return stop.map_or(Ok(()), Err),
            Err(ReadSignalsError::ReadError(error)) => return Err(damaged(error)),
        }
        if let Some(last) = now
            && sink(times(last, unit), &levels.words)?
            && header.end_time > last
        {
            sink(times(header.end_time, unit), &levels.words)?;
        }
        Ok(())
    }
}
