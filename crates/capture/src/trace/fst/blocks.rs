//! Checks the sizes in an FST file before `fst-reader` trusts them.
//!
//! It allocates what a size asks for and seeks where a length points. A failed allocation or an
//! endless loop cannot be caught afterwards, as a panic can.

use std::io::{Read, Seek, SeekFrom};

use crate::error::{Error, Result, refuse};
use crate::trace::contain;

pub(super) const FORMAT: &str = "FST";
/// The limit on one unpacked table.
const MAX_TABLE: u64 = 1 << 30;
const MAX_SIGNALS: u64 = 10_000_000;

const HEADER: u8 = 0;
const VALUES: u8 = 1;
const BLACKOUTS: u8 = 2;
const GEOMETRY: u8 = 3;
const NAMES_GZIP: u8 = 4;
const VALUES_ALIASED: u8 = 5;
const NAMES_LZ4: u8 = 6;
const NAMES_LZ4_TWICE: u8 = 7;
const VALUES_ALIASED_2: u8 = 8;
const UNFINISHED: u8 = 255;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    contain::damaged(FORMAT, cause)
}

/// Walks the blocks, and gives the number of signals.
pub(super) fn inspect(file: &mut (impl Read + Seek)) -> Result<u64> {
    let size = file.seek(SeekFrom::End(0))?;
    let (mut at, mut signals, mut has_names) = (0, None, false);
    while at + 9 <= size {
        file.seek(SeekFrom::Start(at))?;
        let (kind, length) = (byte(file)?, fixed(file)?);
        if length > size - at - 1 || kind == UNFINISHED && length == 0 {
            break;
        }
        let least = match kind {
            VALUES | VALUES_ALIASED | VALUES_ALIASED_2 => 64,
            NAMES_GZIP | NAMES_LZ4_TWICE => 26,
            GEOMETRY => 24,
            NAMES_LZ4 => 16,
            _ => 8,
        };
        at_most(least, length)?;
        at += 1 + length;
        match kind {
            HEADER | UNFINISHED => {}
            VALUES | VALUES_ALIASED | VALUES_ALIASED_2 => values(file, kind, at, length)?,
            BLACKOUTS => _ = at_most(varint(file)?, length)?,
            GEOMETRY => {
                let bytes = at_most(fixed(file)?, MAX_TABLE)?;
                signals = Some(at_most(fixed(file)?, bytes.min(MAX_SIGNALS))?);
            }
            NAMES_GZIP | NAMES_LZ4 | NAMES_LZ4_TWICE => {
                at_most(fixed(file)?, MAX_TABLE)?;
                if kind == NAMES_LZ4_TWICE {
                    at_most(varint(file)?, MAX_TABLE)?;
                }
                has_names = true;
            }
            _ => return Err(damaged("a block is of no known kind")),
        }
    }
    match signals {
        Some(signals) if has_names && at == size => Ok(signals),
        Some(_) if has_names => Err(damaged("its last block is incomplete")),
        _ => refuse!(
            "the FST file is truncated, or its simulator never closed it: \
             the signals' names, which come last, are missing"
        ),
    }
}

/// Checks a block of value changes that ends at `end`.
fn values(file: &mut (impl Read + Seek), kind: u8, end: u64, length: u64) -> Result {
    let start = end - length;
    file.seek(SeekFrom::Start(start + 32))?;
    at_most(varint(file)?, MAX_TABLE)?;
    let frame = at_most(varint(file)?, length)?;
    varint(file)?;
    file.seek_relative(frame as i64)?;
    let signals = at_most(varint(file)?, MAX_SIGNALS)?;

    file.seek(SeekFrom::Start(end - 24))?;
    let unpacked = at_most(fixed(file)?, MAX_TABLE)?;
    let packed = at_most(fixed(file)?, length - 64)?;
    at_most(fixed(file)?, unpacked.min(MAX_TABLE / 8))?;

    let index_end = end - 32 - packed;
    file.seek(SeekFrom::Start(index_end))?;
    let index_bytes = at_most(fixed(file)?, index_end - start)?;
    if kind != VALUES_ALIASED_2 {
        // In the older index, an even number is twice a count of signals that do not change.
        file.seek(SeekFrom::Start(index_end - index_bytes))?;
        let (mut index, mut entries) = (file.take(index_bytes), 0);
        while index.limit() > 0 {
            entries += match at_most(varint(&mut index)?, u32::MAX.into())? {
                0 => varint(&mut index).map(|_| 1)?,
                odd if odd & 1 == 1 => 1,
                even => even / 2,
            };
            at_most(entries, signals)?;
        }
    }
    Ok(())
}

fn at_most(size: u64, limit: u64) -> Result<u64> {
    if size > limit {
        return Err(damaged(
            "a size in it is impossible, or past the limit of 1 GiB a table",
        ));
    }
    Ok(size)
}

fn byte(file: &mut impl Read) -> Result<u8> {
    let mut bytes = [0];
    file.read_exact(&mut bytes).map_err(damaged)?;
    Ok(bytes[0])
}

pub(super) fn fixed(file: &mut impl Read) -> Result<u64> {
    let mut bytes = [0; 8];
    file.read_exact(&mut bytes).map_err(damaged)?;
    Ok(u64::from_be_bytes(bytes))
}

fn varint(file: &mut impl Read) -> Result<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = byte(file)?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(damaged("a number in it has no end"))
}
