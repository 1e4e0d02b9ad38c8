//! Tables of a time and a level for each channel, as Saleae Logic exports them.

use super::cells::Cells;
use super::number::{decimal, stamp, unit_power};
use super::{Body, Femtos, Header, Levels, Sink, Text};
use crate::error::{Error, Result, printable, quoted, refuse};

/// How many rows may come before the header.
const MAX_TITLE_ROWS: usize = 100;
/// The comma comes late, since it may be the decimal mark.
const SEPARATORS: [u8; 5] = *b";\t|, ";

struct Csv {
    text: Text,
    table: Table,
}

struct Table {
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
    // The last row that may be the header, and the rows since then with their lines.
    let (mut heading, mut between) = (None, Vec::new());
    for _ in 0..MAX_TITLE_ROWS {
        let Some(row) = next_row(&mut text, <[u8]>::to_vec)? else {
            break;
        };
        let fits = |separator| Table::of(heading.as_deref()?, &row, separator);
        if let Some(mut table) = SEPARATORS.into_iter().find_map(fits) {
            table.take_units(&between)?;
            table.cells.split(&row);
            return Ok((table.header()?, Box::new(Csv { text, table })));
        }
        if row
            .split(|byte| b";\t|,".contains(byte))
            .any(|it| is_time(&printable(it)))
        {
            (heading, between) = (Some(row), Vec::new());
        } else if !is_comment(&row) {
            between.push((text.line, row));
        }
    }
    refuse!(
        "this is not a VCD, FST or sigrok file, nor a CSV of raw levels: that has a header such as \
         `Time [s],SCL,SDA`, then rows of a time (seconds or ISO 8601) and 0 or 1 for each channel"
    )
}

/// Gives `take` the next row that is not blank.
fn next_row<T>(text: &mut Text, take: impl FnOnce(&[u8]) -> T) -> Result<Option<T>> {
    while let Some(row) = text.row()? {
        if !row.iter().all(|it| SEPARATORS.contains(it) || *it == b'"') {
            return Ok(Some(take(row)));
        }
    }
    Ok(None)
}

/// With no space after it, `#` starts a spreadsheet's `#REF!` or `#####`, which is a lost edge.
fn is_comment(row: &[u8]) -> bool {
    row.starts_with(b"# ")
}

/// `Time`, `t`, or a word in any language before `[s]`.
fn is_time(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    let word = lower
        .split(|c: char| !c.is_alphabetic())
        .find(|it| !it.is_empty());
    word.is_some_and(|word| word == "t" || word.starts_with("time"))
        || word.is_some_and(|word| word != "s") && lower.contains("[s]")
}

/// The unit in a heading such as `Time [ms]` or `time_us`. With none, times are seconds.
fn unit_of(heading: &str) -> Result<i32> {
    let mut words = heading.split(|c: char| !c.is_alphabetic());
    let lower = heading.to_lowercase();
    match words.rfind(|word| !word.is_empty()).and_then(unit_power) {
        Some(power) => Ok(power),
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

impl Table {
    /// The table that has this header and first row, if `separator` makes sense of both.
    fn of(heading: &[u8], row: &[u8], separator: u8) -> Option<Self> {
        let mut cells = Cells::new(separator);
        cells.split(heading);
        let names = Vec::from_iter((0..cells.count).map(|at| printable(cells.get(at))));
        let time_column = names.iter().position(|name| is_time(name))?;
        cells.split(row);
        let is_level = |at| at != time_column && digit(cells.get(at)).is_some();
        let fits = (0..names.len()).any(is_level) && time(cells.get(time_column), 0).is_some();
        fits.then_some(Self {
            cells,
            names,
            time_column,
            power: 0,
        })
    }

    /// Finds the unit of time. Only a row of units may come between the header and the values.
    fn take_units(&mut self, between: &[(u64, Vec<u8>)]) -> Result {
        let mut heading = self.names[self.time_column].clone();
        for (line, row) in between {
            self.cells.split(row);
            let cell = self.cells.get(self.time_column);
            match unit_power(printable(cell).trim_matches(['[', ']', '(', ')'])) {
                Some(_) => heading = printable(cell),
                None => {
                    let cause = format!("{} is not a time followed by levels", quoted(row));
                    return Err(Error::new(cause).at(*line));
                }
            }
        }
        self.power = unit_of(&heading)?;
        Ok(())
    }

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

impl Csv {
    /// Takes the next row of values in hand, if there is one.
    fn advance(&mut self) -> Result<bool> {
        let mut take = |row: &[u8]| (!is_comment(row)).then(|| self.table.cells.split(row));
        loop {
            match next_row(&mut self.text, &mut take)? {
                Some(None) => {}
                row => return Ok(row.is_some()),
            }
        }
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
            let next = match self.table.parse(&columns, &mut digits) {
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
            if !self.advance()? {
                break;
            }
        }
        if let Some((now, line, _)) = open {
            sink(now, &levels.words).map_err(|error| error.at(line))?;
        }
        Ok((is_cut || self.text.is_cut).then(|| format!("in line {}", self.text.line)))
    }
}
