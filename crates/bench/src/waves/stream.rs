//! Writes value changes in order of time, within a window, with the clock drawn in between.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};
use std::ops::Range;

use vcd::{IdCode, Value};

use super::header::{Id, Ids, Kind};
use crate::{AtomicFile, Time};

/// Text past this length is cut, so that a long step does not make a huge line.
const LONGEST_TEXT: usize = 200;

#[derive(Default, PartialEq)]
enum Held {
    #[default]
    Nothing,
    Number(i32),
    Real(f64),
    Text(String),
}

struct Slot {
    code: IdCode,
    kind: Kind,
    held: Held,
}

pub(super) struct Stream {
    writer: vcd::Writer<AtomicFile>,
    slots: Vec<Slot>,
    window: Range<Time>,
    /// The last time stamp written, in ns; `None` until the window opens.
    stamp: Option<u64>,
    /// The lines that lower and raise the clock, and the next half cycle to draw.
    clock: Option<([String; 2], u64)>,
    scratch: String,
}

fn nanoseconds(time: Time) -> u64 {
    (time.as_ps() + 500) / 1000
}

impl Stream {
    pub fn new(writer: vcd::Writer<AtomicFile>, ids: &Ids, window: Range<Time>) -> Self {
        let slots = ids.variables.iter().map(|v| Slot {
            code: v.code,
            kind: v.kind,
            held: Held::Nothing,
        });
        let lines = |id: Id| [0, 1].map(|level| format!("{level}{}\n", ids.variables[id].code));
        let clock = ids.clock.map(|id| (lines(id), window.start.cycle() * 2));
        Self {
            writer,
            slots: slots.collect(),
            window,
            stamp: None,
            clock,
            scratch: String::new(),
        }
    }

    #[inline]
    pub fn number(&mut self, time: Time, id: Id, value: i32) -> io::Result<()> {
        if self.slots[id].held == Held::Number(value) {
            return Ok(());
        }
        self.change(time, id, |held| *held = Held::Number(value))
    }

    pub fn real(&mut self, time: Time, id: Id, value: f64) -> io::Result<()> {
        if self.slots[id].held == Held::Real(value) {
            return Ok(());
        }
        self.change(time, id, |held| *held = Held::Real(value))
    }

    pub fn text(&mut self, time: Time, id: Id, text: impl Display) -> io::Result<()> {
        let mut plain = std::mem::take(&mut self.scratch);
        plain.clear();
        write!(plain, "{text}").map_err(io::Error::other)?;
        let written = self.change(time, id, |held| {
            let mut escaped = if let Held::Text(old) = std::mem::take(held) {
                old
            } else {
                String::new()
            };
            escaped.clear();
            // A VCD value is one word; GTKWave reads octal escapes in it.
            for byte in plain.bytes().take(LONGEST_TEXT) {
                match byte {
                    b'!'..=b'~' if !b"\\$".contains(&byte) => escaped.push(byte.into()),
                    _ => _ = write!(escaped, "\\{byte:03o}"),
                }
            }
            *held = Held::Text(escaped);
        });
        self.scratch = plain;
        written
    }

    /// Draws the clock up to the end of the run.
    pub fn end(&mut self, time: Time) -> io::Result<()> {
        self.reach(time.min(self.window.end).max(self.window.start))
    }

    /// Puts the file in place, and gives the time that it covers, in ns.
    pub fn close(mut self) -> io::Result<Range<u64>> {
        self.writer.writer().commit()?;
        let start = nanoseconds(self.window.start);
        Ok(start..self.stamp.unwrap_or(start))
    }

    fn change(&mut self, time: Time, id: Id, update: impl FnOnce(&mut Held)) -> io::Result<()> {
        let is_shown = self.window.contains(&time);
        if is_shown {
            self.reach(time)?;
        }
        if time < self.window.end {
            update(&mut self.slots[id].held);
        }
        if is_shown { self.write(id) } else { Ok(()) }
    }

    fn reach(&mut self, time: Time) -> io::Result<()> {
        if self.stamp.is_none() {
            write_stamp(
                &mut self.writer,
                &mut self.stamp,
                nanoseconds(self.window.start),
            )?;
            (0..self.slots.len()).try_for_each(|id| self.write(id))?;
        }
        if let Some((lines, half)) = &mut self.clock {
            let edge = |half: u64| Time::from_cycles(half) / 2;
            while edge(*half) <= time {
                write_stamp(&mut self.writer, &mut self.stamp, nanoseconds(edge(*half)))?;
                self.writer
                    .writer()
                    .write_all(lines[usize::from(half.is_multiple_of(2))].as_bytes())?;
                *half += 1;
            }
        }
        write_stamp(&mut self.writer, &mut self.stamp, nanoseconds(time))
    }

    fn write(&mut self, id: Id) -> io::Result<()> {
        let Slot { code, kind, held } = &self.slots[id];
        match (held, *kind) {
            (Held::Nothing, _) => Ok(()),
            (Held::Text(text), _) => self.writer.change_string(*code, text),
            (Held::Real(value), _) => self.writer.change_real(*code, *value),
            (Held::Number(value), Kind::Label(labels)) => self
                .writer
                .change_string(*code, labels.get(*value as usize).unwrap_or(&"?")),
            (Held::Number(value), Kind::Bits(width @ 2..) | Kind::Signed(width)) => {
                let bits = (0..width)
                    .rev()
                    .map(|place| Value::from(value >> place & 1 == 1));
                self.writer.change_vector(*code, bits)
            }
            (Held::Number(value), _) => self.writer.change_scalar(*code, *value != 0),
        }
    }
}

/// Two stamps a cycle are most of a waveform, so they bypass the formatting machinery.
#[inline]
fn write_stamp(
    writer: &mut vcd::Writer<AtomicFile>,
    last: &mut Option<u64>,
    ns: u64,
) -> io::Result<()> {
    if last.is_none_or(|last| last < ns) {
        *last = Some(ns);
        let file = writer.writer();
        file.write_all(b"#")?;
        file.write_all(itoa::Buffer::new().format(ns).as_bytes())?;
        file.write_all(b"\n")?;
    }
    Ok(())
}
