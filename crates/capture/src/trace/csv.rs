//! Tables of a time and a level for each channel, as Saleae Logic exports them.

use super::number::{decimal, stamp, unit_power};
use super::{Body, Femtos, Header, Levels, Sink, Text};
use crate::error::{Error, Result, printable, quoted, refuse};

/// How many rows may come before the header.
const MAX_TITLE_ROWS: usize = 100;
/// The comma comes late, since it may be the decimal mark.
const SEPARATORS: [u8; 5] = *b";\t|, ";

/// Splits lines into cells.
struct Cells {
    reader: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    count: usize,
}

impl Cells {
    fn new(separator: u8) -> Self {
        Self {
            reader: csv_core::ReaderBuilder::new().delimiter(separator).build(),
            bytes: Vec::new(),
            ends: Vec::new(),
            count: 0,
        }
    }

    fn split(&mut self, line: &[u8]) {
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
        while self.count > 0 && self.get(self.count - 1).is_empty() {
            self.count -= 1;
        }
    }

    fn get(&self, column: usize) -> &[u8] {
        if column >= self.count {
            return &[];
        }
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut cell = self.bytes[start..self.ends[column]].trim_ascii();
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

struct Csv {
    text: Text,
    /// The row in hand.
    cells: Cells,
    names: Vec<String>,
    time_column: usize,
    /// The unit of times is ten to this many femtoseconds.
    power: i32,
}

pub(super) fn open(mut text: Text) -> Result<(Header, Box<dyn Body>)> {
    if text.unread().iter().take(256).any(|&byte| byte == 0) {
        refuse!("this is not a VCD, FST, sigrok or CSV file");
    }
    let mut above = Vec::new();
    for _ in 0..MAX_TITLE_ROWS {
        let Some(row) = next_row(&mut text, <[u8]>::to_vec)? else {
            break;
        };
        for separator in SEPARATORS {
            let mut cells = Cells::new(separator);
            cells.split(&above);
            let names: Vec<_> = (0..cells.count)
                .map(|at| printable(cells.get(at)))
                .collect();
            let is_time = |name: &String| name.to_lowercase().starts_with("time");
            let time_column = names.iter().position(is_time).unwrap_or(0);
            let is_header = names.len() > 1 && time(cells.get(time_column), 0).is_none();
            cells.split(&row);
            let has_level =
                (0..cells.count).any(|at| at != time_column && digit(cells.get(at)).is_some());
            if is_header && has_level && time(cells.get(time_column), 0).is_some() {
                let csv = Csv {
                    power: unit_of(&names[time_column])?,
                    text,
                    cells,
                    names,
                    time_column,
                };
                return Ok((csv.header()?, Box::new(csv)));
            }
        }
        above = row;
    }
    refuse!(
        "this is not a VCD, FST or sigrok file, nor a CSV of raw levels: that has a header such as \
         `Time [s],SCL,SDA`, then rows of a time (seconds or ISO 8601) and 0 or 1 for each channel"
    )
}

/// Gives `take` the next row that is neither blank nor a comment.
fn next_row<T>(text: &mut Text, take: impl FnOnce(&[u8]) -> T) -> Result<Option<T>> {
    while let Some(row) = text.row()? {
        let is_blank = row.iter().all(|it| SEPARATORS.contains(it) || *it == b'"');
        if !is_blank && !row.starts_with(b"#") {
            return Ok(Some(take(row)));
        }
    }
    Ok(None)
}

/// The unit in a heading such as `Time [ms]` or `time_us`. With none, times are seconds.
fn unit_of(heading: &str) -> Result<i32> {
    let mut words = heading.split(|c: char| !c.is_alphabetic());
    let lower = heading.to_lowercase();
    match words.rfind(|word| !word.is_empty()).and_then(unit_power) {
        Some(power) => Ok(power),
        None if lower.contains("sample") || !lower.contains("time") && lower != "t" => {
            refuse!("no column is headed as a time with its unit, such as `Time [s]`")
        }
        None if heading.contains(['[', '('])
            && !lower.contains("utc")
            && !lower.contains("iso") =>
        {
            refuse!(
                "the unit in {} is not s, ms, us or ns",
                quoted(heading.as_bytes())
            )
        }
        None => Ok(15),
    }
}

fn time(cell: &[u8], power: i32) -> Option<Femtos> {
    decimal(cell, power).or_else(|| stamp(cell))
}

/// A level as one digit. Spreadsheets also write `1.00` and `TRUE`.
fn digit(cell: &[u8]) -> Option<u8> {
    match cell {
        [only] => super::levels::level(*only).map(|_| *only),
        _ if cell.eq_ignore_ascii_case(b"true") => Some(b'1'),
        _ if cell.eq_ignore_ascii_case(b"false") => Some(b'0'),
        _ => match decimal(cell, 9)? {
            0 => Some(b'0'),
            1_000_000_000 => Some(b'1'),
            _ => None,
        },
    }
}

impl Csv {
    fn header(&self) -> Result<Header> {
        let mut header = Header::default();
        for (column, name) in self.names.iter().enumerate() {
            if column != self.time_column && !name.is_empty() {
                header.hierarchy.channel(name, column)?;
            }
        }
        Ok(header)
    }

    /// The time of the row in hand, with the levels of `columns` in `digits`.
    fn parse(&self, columns: &[usize], digits: &mut Vec<u8>) -> Result<Femtos> {
        let (found, headed) = (self.cells.count, self.names.len());
        if found > headed {
            refuse!(
                "the row has {found} cells and the header {headed}: \
                 decimal commas need quotes, or semicolons between cells"
            );
        }
        let cell = self.cells.get(self.time_column);
        let Some(time) = time(cell, self.power) else {
            refuse!(
                "{} is not a time: write a number, or ISO 8601",
                quoted(cell)
            );
        };
        digits.clear();
        for &column in columns {
            let (cell, name) = (self.cells.get(column), &self.names[column]);
            match digit(cell) {
                Some(digit) => digits.push(digit),
                None if cell.is_empty() => refuse!("the row has no level for {name}"),
                None => refuse!(
                    "{name} is {}, not 0 or 1: export digital channels",
                    quoted(cell)
                ),
            }
        }
        Ok(time)
    }
}

impl Body for Csv {
    fn stream(mut self: Box<Self>, mut levels: Levels, sink: Sink) -> Result<Option<String>> {
        let columns = levels.signals();
        let (mut digits, mut is_cut) = (Vec::new(), false);
        // The open time, its line, and the channels that have changed at it.
        let mut open: Option<(Femtos, u64, u64)> = None;
        loop {
            let line = self.text.line;
            let next = match self.parse(&columns, &mut digits) {
                Err(_) if self.text.is_unfinished => {
                    is_cut = true;
                    break;
                }
                other => other.map_err(|error| error.at(line))?,
            };
            let mut changed = 0;
            match open {
                Some((now, before, _)) if next < now => {
                    let cause = format!("time runs backwards from line {before}");
                    return Err(Error::new(cause).at(line));
                }
                Some((now, _, earlier)) if next == now => changed = earlier,
                Some((now, at, _)) if !sink(now, &levels.words).map_err(|it| it.at(at))? => {
                    return Ok(None);
                }
                _ => {}
            }
            let before = levels.words[0].high;
            for (&column, &digit) in columns.iter().zip(&digits) {
                levels.set(column, &[digit])?;
            }
            let moved = open.map_or(0, |_| before ^ levels.words[0].high);
            if moved & changed != 0 {
                let cause = "a channel changes twice at one time: the times have lost digits, \
                             as they do when a spreadsheet saves them";
                return Err(Error::new(cause).at(line));
            }
            open = Some((next, line, changed | moved));
            if next_row(&mut self.text, |row| self.cells.split(row))?.is_none() {
                break;
            }
        }
        if let Some((now, line, _)) = open {
            sink(now, &levels.words).map_err(|error| error.at(line))?;
        }
        Ok((is_cut || self.text.is_cut).then(|| format!("in line {}", self.text.line)))
    }
}
