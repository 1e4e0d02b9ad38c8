//! The tables of Saleae's I²C analyser, which have a row for each byte.

mod bus;
mod transfers;
mod values;

use std::collections::BTreeMap;

use super::cells::{Cells, key, next_values};
use super::times::{is_time, time, unit_in};
use crate::error::{Result, printable, quoted, refuse};
use crate::trace::{Body, Header, Levels, Reading, Sink, Text};
use transfers::{Event, Row};
use values::{Number, answer_in, number, respelt};

const MAX_ROWS: usize = 2_000_000;
/// A column whose every cell is empty.
const ABSENT: usize = usize::MAX;

/// Where the cells are.
pub(super) struct Columns {
    time: usize,
    /// Times are in a unit of ten to this many femtoseconds.
    power: i32,
    analyser: usize,
    /// Logic 1's decoded results have only this, in words such as `Setup Write to [0xDC] + ACK`.
    result: usize,
    /// Logic 1's analyser export has this, and an address with each byte.
    packet: usize,
    /// Logic 2's data table has this, which is `start`, `address`, `data` or `stop`.
    kind: usize,
    address: usize,
    direction: usize,
    data: usize,
    ack: usize,
}

impl Columns {
    /// The columns, if `header` is that of a decoded table.
    pub fn of(header: &[String]) -> Option<Self> {
        let is_start = |name: &String| is_time(name) || key(name).starts_with("start");
        let time = header.iter().position(is_start)?;
        let at = |names: &str| {
            let fits = |heading: &String| names.split(' ').any(|name| name == key(heading));
            header.iter().position(fits).unwrap_or(ABSENT)
        };
        let columns = Self {
            time,
            power: unit_in(&header[time]).unwrap_or(15),
            analyser: at("analyzername name"),
            result: at("decodedprotocolresult"),
            packet: at("packetid"),
            kind: at("type"),
            address: at("address"),
            direction: at("readwrite read"),
            data: at("data"),
            ack: at("acknak acknack ack"),
        };
        let form = columns.packet.min(columns.kind);
        let is_whole = ![form, columns.address, columns.direction, columns.ack].contains(&ABSENT);
        (columns.result != ABSENT || is_whole).then_some(columns)
    }
}

struct Table {
    text: Text,
    /// The row in hand.
    cells: Cells,
    at: Columns,
    /// The rows of each I²C analyser, by its name.
    buses: BTreeMap<Vec<u8>, Vec<Row>>,
}

pub(super) fn open(text: Text, cells: Cells, at: Columns) -> Result<(Header, Box<dyn Body>)> {
    let mut header = Header::default();
    header.hierarchy.channel("SCL", bus::SCL)?;
    header.hierarchy.channel("SDA", bus::SDA)?;
    let buses = BTreeMap::new();
    let table = Table {
        text,
        cells,
        at,
        buses,
    };
    Ok((header, Box::new(table)))
}

impl Table {
    fn word(&self, column: usize) -> String {
        printable(self.cells.get(column)).to_lowercase()
    }

    fn number(&self, column: usize) -> Result<Number> {
        number(&printable(self.cells.raw(column)))
    }

    /// Whether the row in hand is from an analyser that has shown itself to be of I²C.
    fn is_known(&self) -> bool {
        self.buses.contains_key(self.cells.get(self.at.analyser))
    }

    fn result(&self) -> Result<Vec<Event>> {
        let text = printable(self.cells.raw(self.at.result)).replace('\u{A0}', " ");
        let (what, answer) = text.rsplit_once(" + ").unwrap_or((&text, ""));
        let call = what.strip_suffix(']').and_then(|it| it.split_once(" ["));
        let is_ours = answer_in(answer).is_ok() && (call.is_some() || number(what).is_ok());
        if !is_ours && !self.is_known() {
            return Ok(Vec::new());
        }
        let (ack, value) = (answer_in(answer)?, number(call.map_or(what, |it| it.1))?);
        Ok(vec![match call {
            Some((words, _)) => Event::Address(value, key(words).contains("read"), ack),
            None => Event::Byte(value, ack),
        }])
    }

    fn packet(&self) -> Result<Vec<Event>> {
        let is_read = match self.word(self.at.direction).as_str() {
            "read" => true,
            "write" => false,
            other => refuse!("{} is neither Read nor Write", quoted(other.as_bytes())),
        };
        let (shown, ack) = (
            self.number(self.at.address)?,
            answer_in(&self.word(self.at.ack))?,
        );
        // An address has a row of its own only if it is refused.
        if self.cells.raw(self.at.data).is_empty() {
            return Ok(vec![Event::Address(shown, is_read, ack)]);
        }
        let packet = Event::Packet(shown, is_read, self.word(self.at.packet).parse().ok());
        Ok(vec![packet, Event::Byte(self.number(self.at.data)?, ack)])
    }

    fn frame(&self) -> Result<Vec<Event>> {
        let answer = Some(self.word(self.at.ack)).filter(|it| !it.is_empty());
        let ack = || answer.as_deref().map_or(Ok(None), answer_in);
        Ok(vec![match self.word(self.at.kind).as_str() {
            "start" => Event::Start,
            "stop" => Event::Stop,
            // The last cell may have lost digits.
            _ if self.text.is_unfinished => refuse!("the row has no end"),
            _ if answer.is_none() && !self.is_known() => return Ok(Vec::new()),
            "address" => {
                let is_read = answer_in(&self.word(self.at.direction))? == Some(true);
                Event::Address(self.number(self.at.address)?, is_read, ack()?)
            }
            "data" => Event::Byte(self.number(self.at.data)?, ack()?),
            _ if answer.is_none() && self.cells.raw(self.at.data).is_empty() => {
                return Ok(Vec::new());
            }
            other => refuse!(
                "{} is not start, address, data or stop",
                quoted(other.as_bytes())
            ),
        }])
    }

    /// Takes the row in hand, unless it is from another kind of analyser.
    fn take(&mut self) -> Result {
        let events = match (self.at.result, self.at.packet) {
            (ABSENT, ABSENT) => self.frame()?,
            (ABSENT, _) => self.packet()?,
            _ => self.result()?,
        };
        if events.is_empty() {
            return Ok(());
        }
        let (cell, name) = (
            self.cells.get(self.at.time),
            self.cells.get(self.at.analyser),
        );
        let Some(time) = time(cell, self.at.power) else {
            refuse!("{} is not a time", quoted(cell));
        };
        let rows = self.buses.entry(name.to_vec()).or_default();
        if rows.last().is_some_and(|last| time < last.time) {
            refuse!("time runs backwards: sort the rows by time");
        }
        rows.extend(events.into_iter().map(|event| Row { time, event }));
        Ok(())
    }

    /// The rows of the only I²C analyser, or of the only one that calls the target.
    fn one_bus(&mut self, reading: &mut Reading) -> Result<Vec<Row>> {
        let names = Vec::from_iter(self.buses.keys().take(8).map(|it| quoted(it)));
        let calls = |row: &Row| row.event.call().map(|call| call.0.byte(false));
        self.buses
            .retain(|_, rows| rows.iter().any(|row| calls(row).is_some()));
        if self.buses.is_empty() {
            refuse!("the decoded table has no I²C address in it, so there is nothing to check");
        }
        if self.buses.len() > 1 {
            let is_target = |shown: u8| [shown, shown >> 1].map(Some).contains(&reading.target);
            self.buses
                .retain(|_, rows| rows.iter().filter_map(calls).any(is_target));
        }
        let all = names.join(", ");
        let (Some((name, rows)), 0) = (self.buses.pop_first(), self.buses.len()) else {
            refuse!(
                "the table has several I²C analysers, {all}: \
                 export one, or give a `--target` that only one calls"
            );
        };
        let note = format!("of the analysers {all}, only {} is replayed", quoted(&name));
        reading.notes.extend((names.len() > 1).then_some(note));
        Ok(rows)
    }
}

impl Body for Table {
    fn stream(mut self: Box<Self>, levels: Levels, sink: Sink, reading: &mut Reading) -> Result {
        for count in 0.. {
            let split = |row: &[u8]| self.cells.split(&respelt(row));
            if !next_values(&mut self.text, split)? {
                break;
            }
            if count == MAX_ROWS {
                refuse!("the table has more rows than the limit of {MAX_ROWS}");
            }
            match self.take() {
                Err(_) if self.text.is_unfinished => self.text.is_cut = true,
                taken => taken.map_err(|error| error.at(self.text.line))?,
            }
        }
        reading.cut = self
            .text
            .is_cut
            .then(|| format!("in line {}", self.text.line));
        let rows = self.one_bus(reading)?;
        transfers::play(rows, self.at.kind != ABSENT, levels, sink, reading)
    }
}
