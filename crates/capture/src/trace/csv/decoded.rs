//! The tables of Saleae's I²C analyser, which have a row for each byte.

use std::collections::BTreeMap;

use super::cells::{Cells, key, next_values};
use super::times::{is_time, time, unit_in};
use super::transfers::{self, Event, Number, Row};
use crate::error::{Error, Result, printable, quoted, refuse};
use crate::trace::{Body, Header, Levels, Reading, Sink, Text};

const MAX_ROWS: usize = 2_000_000;

/// Where the cells are, in one of the three forms.
#[derive(Clone, Copy)]
pub(super) struct Columns {
    time: usize,
    power: i32,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    /// Logic 1's decoded results, in words such as `Setup Write to [0xDC] + ACK`.
    Results { name: usize, result: usize },
    /// Logic 1's analyser export, whose every row has a packet, an address and a byte.
    Packets {
        packet: usize,
        address: usize,
        data: usize,
        direction: usize,
        ack: usize,
    },
    /// Logic 2's data table. With no byte in the capture, it has no column for one.
    Frames {
        name: usize,
        kind: usize,
        address: usize,
        data: usize,
        read: usize,
        ack: usize,
    },
}

impl Columns {
    /// The columns, if `header` is that of a decoded table.
    pub fn of(header: &[String]) -> Option<Self> {
        let is_start = |name: &String| is_time(name) || key(name).starts_with("start");
        let time = header.iter().position(is_start)?;
        let at = |name: &str| header.iter().position(|it| key(it) == name);
        let form = if let Some(result) = at("decodedprotocolresult") {
            Form::Results {
                name: at("analyzername")?,
                result,
            }
        } else if let Some(packet) = at("packetid") {
            Form::Packets {
                packet,
                address: at("address")?,
                data: at("data")?,
                direction: at("readwrite")?,
                ack: at("acknak").or(at("acknack")).or(at("ack"))?,
            }
        } else {
            Form::Frames {
                name: at("name").unwrap_or(usize::MAX),
                kind: at("type")?,
                address: at("address")?,
                data: at("data").unwrap_or(usize::MAX),
                read: at("read")?,
                ack: at("ack")?,
            }
        };
        let power = unit_in(&header[time]).unwrap_or(15);
        Some(Self { time, power, form })
    }
}

struct Table {
    text: Text,
    cells: Cells,
    columns: Columns,
    /// The rows of each I²C analyser, by its name.
    buses: BTreeMap<Vec<u8>, Vec<Row>>,
}

pub(super) fn open(text: Text, cells: Cells, columns: Columns) -> Result<(Header, Box<dyn Body>)> {
    let mut header = Header::default();
    header.hierarchy.channel("SCL", transfers::SCL)?;
    header.hierarchy.channel("SDA", transfers::SDA)?;
    let buses = BTreeMap::new();
    Ok((
        header,
        Box::new(Table {
            text,
            cells,
            columns,
            buses,
        }),
    ))
}

impl Table {
    /// Takes the row in hand, unless it is another kind of analyser's.
    fn take(&mut self) -> Result {
        let cells = &self.cells;
        let word = |at| printable(cells.get(at)).to_lowercase();
        let value = |at| number(&printable(cells.raw(at)));
        let (name, events) = match self.columns.form {
            Form::Results { name, result } => {
                let text = printable(cells.raw(result));
                let (what, answer) = text.rsplit_once(" + ").unwrap_or((&text, ""));
                let is_ours = answer_in(answer).is_ok() && (what.starts_with("Setup") || number(what).is_ok()) || self.buses.contains_key(cells.get(name));
                if !is_ours {
                    return Ok(());
                }
                let ack = answer_in(answer)?;
                let event = match what.strip_suffix(']').and_then(|it| it.split_once(" [")) {
                    Some((call, shown)) => Event::Address {
                        shown: number(shown)?,
                        is_read: key(call).contains("read"),
                        ack,
                    },
                    None => Event::Byte {
                        value: number(what)?,
                        ack,
                    },
                };
                (cells.get(name), vec![event])
            }
            Form::Packets {
                packet,
                address,
                data,
                direction,
                ack,
            } => {
                let is_read = match word(direction).as_str() {
                    "read" => true,
                    "write" => false,
                    other => refuse!("{} is neither Read nor Write", quoted(other.as_bytes())),
                };
                let (shown, ack) = (value(address)?, answer_in(&word(ack))?);
                // An address has a row of its own only if it is refused.
                let events = match cells.raw(data) {
                    [] => vec![Event::Address {
                        shown,
                        is_read,
                        ack,
                    }],
                    _ => {
                        let packet = word(packet).parse().ok();
                        let call = Event::Packet {
                            packet,
                            shown,
                            is_read,
                        };
                        vec![
                            call,
                            Event::Byte {
                                value: value(data)?,
                                ack,
                            },
                        ]
                    }
                };
                (&[][..], events)
            }
            Form::Frames {
                name,
                kind,
                address,
                data,
                read,
                ack,
            } => {
                let answer = || match cells.get(ack) {
                    [] => Ok(None),
                    _ => answer_in(&word(ack)),
                };
                let is_ours =
                    !cells.get(ack).is_empty() || self.buses.contains_key(cells.get(name));
                let event = match word(kind).as_str() {
                    "start" => Event::Start,
                    "stop" => Event::Stop,
                    // The last cell may have lost digits.
                    _ if self.text.is_unfinished => refuse!("the row has no end"),
                    "address" if is_ours => Event::Address {
                        shown: value(address)?,
                        is_read: answer_in(&word(read))? == Some(true),
                        ack: answer()?,
                    },
                    "data" if is_ours => Event::Byte {
                        value: value(data)?,
                        ack: answer()?,
                    },
                    _ => return Ok(()),
                };
                (cells.get(name), vec![event])
            }
        };
        let cell = cells.get(self.columns.time);
        let Some(time) = time(cell, self.columns.power) else {
            refuse!("{} is not a time", quoted(cell));
        };
        let rows = self.buses.entry(name.to_vec()).or_default();
        if rows.last().is_some_and(|last| time < last.time) {
            refuse!("time runs backwards: sort the rows by time");
        }
        rows.extend(events.into_iter().map(|event| Row { time, event }));
        Ok(())
    }
}

impl Body for Table {
    fn stream(mut self: Box<Self>, levels: Levels, sink: Sink, reading: &mut Reading) -> Result {
        let mut count = 0;
        while next_values(&mut self.text, |row| {
            self.cells.split(&without_lone_quote(row))
        })? {
            count += 1;
            if count > MAX_ROWS {
                refuse!("the table has more rows than the limit of {MAX_ROWS}");
            }
            let taken = self.take();
            if self.text.is_cut || self.text.is_unfinished && taken.is_err() {
                reading.cut = Some(format!("in line {}", self.text.line));
            }
            if !self.text.is_unfinished {
                taken.map_err(|error| error.at(self.text.line))?;
            }
        }
        self.buses
            .retain(|_, rows| rows.iter().any(|row| row.event.call().is_some()));
        if self.buses.len() > 1 {
            let names = Vec::from_iter(self.buses.keys().take(8).map(|it| quoted(it))).join(", ");
            let calls_target = |row: &Row| match row.event.call() {
                Some((Number::Plain(shown) | Number::Ascii(shown), _)) => reading.target.is_some_and(|it| it == shown || it == shown >> 1),
                _ => false,
            };
            self.buses.retain(|_, rows| rows.iter().any(calls_target));
            let [name] = Vec::from_iter(self.buses.keys())[..] else {
                refuse!("the table has several I²C analysers, {names}: export one, or give a `--target` that only one calls");
            };
            reading.notes.push(format!("of {names}, only {} is replayed", quoted(name)));
        }
        let Some((_, rows)) = self.buses.pop_first() else {
            refuse!("the decoded table has no I²C address in it, so there is nothing to check");
        };
        let has_conditions = matches!(self.columns.form, Form::Frames { .. });
        transfers::play(rows, has_conditions, levels, sink, reading)
    }
}

/// Logic 1 writes the byte 0x22 in ASCII as it is, where CSV would take it to open a cell.
fn without_lone_quote(row: &[u8]) -> Vec<u8> {
    let pieces = Vec::from_iter(row.split(|&byte| byte == b'"'));
    pieces.join(if pieces.len() == 2 {
        &b"'34'"[..]
    } else {
        b"\""
    })
}

/// An acknowledge, or nothing if its clock was not recorded.
fn answer_in(text: &str) -> Result<Option<bool>> {
    Ok(match key(text).as_str() {
        "ack" | "true" | "1" => Some(true),
        "nak" | "nack" | "false" | "0" => Some(false),
        "missingacknak" => None,
        _ => refuse!("{} is not ACK, NAK, true or false", quoted(text.as_bytes())),
    })
}

/// A byte in any of Logic's radixes: `0x41`, `0b 0100 0001`, `65`, `A`, `'200'` or `A (0x41)`.
fn number(text: &str) -> Result<Number> {
    let both = text.strip_suffix(')').and_then(|it| it.rsplit_once('('));
    let shown = both.map_or(text, |(_, hex)| hex).trim();
    let digits =
        |from: usize, radix| u8::from_str_radix(&shown[from..].replace(' ', ""), radix).ok();
    let number = match shown.as_bytes() {
        [b'0', b'x' | b'X', ..] => digits(2, 16).map(Number::Plain),
        [b'0', b'b' | b'B', ..] => digits(2, 2).map(Number::Plain),
        &[digit @ b'0'..=b'9'] => Some(Number::Digit(digit - b'0')),
        [b'0'..=b'9', ..] => digits(0, 10).map(Number::Plain),
        [b'\\', b'x', ..] => digits(2, 16).map(Number::Ascii),
        &[byte] => Some(Number::Ascii(byte)),
        b"' '" => Some(Number::Ascii(b' ')),
        b"COMMA" => Some(Number::Ascii(b',')),
        b"\\0" => Some(Number::Ascii(0)),
        b"\\t" => Some(Number::Ascii(b'\t')),
        b"\\n" => Some(Number::Ascii(b'\n')),
        b"\\r" => Some(Number::Ascii(b'\r')),
        [b'\'', .., b'\''] => shown.trim_matches('\'').parse().ok().map(Number::Ascii),
        _ => None,
    };
    let cause = || {
        format!(
            "{} is not a byte: export numbers in hexadecimal",
            quoted(text.as_bytes())
        )
    };
    number.ok_or_else(|| Error::new(cause()))
}
