//! Splits the lines of a CSV file into cells, and reads their values.

use crate::error::{Result, printable};
use crate::trace::Text;
use crate::trace::levels::level;
use crate::trace::number::{decimal, split_unit};

/// The comma comes late, since it may be the decimal mark.
pub(super) const SEPARATORS: [u8; 5] = *b";\t|, ";

pub(super) struct Cells {
    pub separator: u8,
    reader: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// How many there are, up to the last that is not empty.
    pub count: usize,
}

impl Cells {
    pub fn new(separator: u8) -> Self {
        Self {
            separator,
            reader: csv_core::ReaderBuilder::new().delimiter(separator).build(),
            bytes: Vec::new(),
            ends: Vec::new(),
            count: 0,
        }
    }

    pub fn split(&mut self, line: &[u8]) {
        let room = self.bytes.len().max(line.len() + 2);
        self.bytes.resize(room, 0);
        self.ends.resize(room, 0);
        self.reader.reset();
        let (_, _, used, cells) = self
            .reader
            .read_record(line, &mut self.bytes, &mut self.ends);
        // No more input ends the record.
        let (bytes, ends) = (&mut self.bytes[used..], &mut self.ends[cells..]);
        self.count = cells + self.reader.read_record(&[], bytes, ends).3;
        while self.count > 0 && matches!(self.raw(self.count - 1), b"" | b"\"\"" | b"\xC2\xA0") {
            self.count -= 1;
        }
    }

    /// The cells of a line, as text.
    pub fn words(&mut self, line: &[u8]) -> Vec<String> {
        self.split(line);
        (0..self.count).map(|at| printable(self.get(at))).collect()
    }

    /// A cell with any single quotes that it has.
    pub fn raw(&self, column: usize) -> &[u8] {
        if column >= self.count {
            return &[];
        }
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.bytes[start..self.ends[column]].trim_ascii()
    }

    pub fn get(&self, column: usize) -> &[u8] {
        let mut cell = self.raw(column);
        // What the reader leaves: quotes after a space, and no-break spaces.
        while let [b'"' | b'\'', rest @ ..]
        | [rest @ .., b'"' | b'\'']
        | [0xC2, 0xA0, rest @ ..]
        | [rest @ .., 0xC2, 0xA0] = cell
        {
            cell = rest.trim_ascii();
        }
        cell
    }
}

/// Gives `take` the next row that is not blank.
pub(super) fn next_row<T>(text: &mut Text, take: impl FnOnce(&[u8]) -> T) -> Result<Option<T>> {
    while let Some(row) = text.row()? {
        if !row.iter().all(|it| SEPARATORS.contains(it) || *it == b'"') {
            return Ok(Some(take(row)));
        }
    }
    Ok(None)
}

/// Gives `take` the next row that is no comment either, and says whether there was one.
pub(super) fn next_values(text: &mut Text, mut take: impl FnMut(&[u8])) -> Result<bool> {
    loop {
        match next_row(text, |row| (!is_comment(row)).then(|| take(row)))? {
            Some(None) => {}
            row => return Ok(row.is_some()),
        }
    }
}

/// With no space after it, `#` starts a spreadsheet's `#REF!` or `#####`, which is a lost edge.
/// The other marks are sigrok's.
pub(super) fn is_comment(row: &[u8]) -> bool {
    let row = row.strip_prefix(b"\"").unwrap_or(row);
    let is_remark = matches!(row, [b'#', b' ', ..] | [b';', b' ', b'A'..=b'Z' | b'a'..=b'z', ..]);
    is_remark || row.starts_with(b"META ") || row.starts_with(b"FRAME-")
}

/// A heading in small letters and figures alone.
pub(super) fn key(heading: &str) -> String {
    heading
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// A level as one digit. Spreadsheets also write `1.00` and `TRUE`.
pub(super) fn digit(cell: &[u8]) -> Option<u8> {
    match cell {
        [only] => level(*only).map(|_| *only),
        _ if cell.eq_ignore_ascii_case(b"true") => Some(b'1'),
        _ if cell.eq_ignore_ascii_case(b"false") => Some(b'0'),
        _ => match decimal(cell, 9)? {
            0 => Some(b'0'),
            1_000_000_000 => Some(b'1'),
            _ => None,
        },
    }
}

/// A sample of an analog channel. It is infinite if off the screen, and no number if missing.
pub(super) fn volts(cell: &[u8]) -> Option<f32> {
    let scaled = |number: &[u8], power| Some(decimal(number, power)? as f32 / 1e6);
    scaled(cell, 6).or_else(|| {
        let text = printable(cell).to_lowercase().replace('∞', "inf");
        match split_unit(&text) {
            (b"", "" | "x") => Some(f32::NAN),
            (number, "v") => scaled(number, 6),
            (number, "mv") => scaled(number, 3),
            _ => text.parse().ok(),
        }
    })
}
