//! The zip archive round a sigrok session, whole or cut short.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use zip::ZipArchive;
use zip::read::read_zipfile_from_stream;

use crate::error::{Error, Result, refuse};
use crate::trace::{contain, within_limit};

pub(super) const FORMAT: &str = "sigrok";
const MAX_METADATA: u64 = 1 << 20;

pub(super) enum Archive {
    Whole(ZipArchive<BufReader<File>>),
    /// The directory at the end is lost, so members are found by walking from the start.
    Cut(BufReader<File>),
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    contain::damaged(FORMAT, cause)
}

impl Archive {
    pub fn open(file: File) -> Result<Self> {
        let Ok(archive) = ZipArchive::new(BufReader::new(file.try_clone()?)) else {
            return Ok(Self::Cut(BufReader::new(file)));
        };
        let size = archive.decompressed_size().unwrap_or(0);
        within_limit("the unpacked data", size.try_into().unwrap_or(u64::MAX))?;
        let has = |name| archive.index_for_name(name).is_some();
        let advice = match () {
            () if has("metadata") => return Ok(Self::Whole(archive)),
            () if has("header") => "it is DSView's, so export it there as VCD or CSV",
            () if has("meta.json") => "it is Saleae Logic 2's, so export it there as CSV",
            () if has("waveform.csv") => "it is Vivado's, so unpack waveform.csv or waveform.vcd",
            () => "unpack it, or if it is a spreadsheet save it as CSV",
        };
        refuse!("this zip archive is not a sigrok session: {advice}")
    }

    pub fn metadata(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut is_read = false;
        self.parts("metadata", |part| {
            let read = part.take(MAX_METADATA + 1).read_to_end(&mut bytes);
            if bytes.len() as u64 > MAX_METADATA {
                refuse!("the session's description is larger than the limit of 1 MiB");
            }
            is_read = read.is_ok();
            Ok(read.map(drop))
        })?;
        if !is_read {
            refuse!("the file is truncated before the names of its channels");
        }
        Ok(bytes)
    }

    /// Gives `take` the member named `stem`, or `STEM-1`, `STEM-2` and so on. Its inner error is
    /// the archive's.
    pub fn parts(
        &mut self,
        stem: &str,
        mut take: impl FnMut(&mut dyn Read) -> Result<io::Result<()>>,
    ) -> Result {
        let number_of = |name: &[u8]| match name.strip_prefix(stem.as_bytes())? {
            [] => Some(1),
            [b'-', number @ ..] => str::from_utf8(number).ok()?.parse::<u64>().ok(),
            _ => None,
        };
        let mut count = 0;
        let mut take = |number, part: &mut dyn Read| {
            count += 1;
            match number == count {
                true => take(part),
                false => Err(damaged(format!("part {count} is missing"))),
            }
        };
        match self {
            Self::Whole(archive) => {
                let numbers = archive.file_names_raw().map(number_of).enumerate();
                let order = numbers.filter_map(|(index, number)| Some((number?, index)));
                for (number, index) in BTreeMap::from_iter(order) {
                    let mut member = archive.by_index(index).map_err(damaged)?;
                    take(number, &mut member)?.map_err(damaged)?;
                }
            }
            Self::Cut(file) => {
                file.rewind()?;
                while let Ok(Some(mut member)) = read_zipfile_from_stream(file) {
                    if let Some(number) = number_of(member.name_raw())
                        && take(number, &mut member)?.is_err()
                    {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
