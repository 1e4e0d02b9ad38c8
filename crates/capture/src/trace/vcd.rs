//! Value change dumps, streamed.
//!
//! `wellen` is not used here: it holds the whole dump, names no line in an error, and skips time
//! that runs backwards with a line on standard output.

use std::collections::HashMap;

use super::levels::level;
use super::number::{decimal, hertz, split_unit, unit_power};
use super::{Body, Femtos, Header, Levels, Reading, Sink, Text};
use crate::error::{Error, Result, printable, quoted, refuse};

/// No declaration that we read has more words than this.
const MAX_WORDS: usize = 32;

/// Whether a line near the start of a file opens a VCD declaration.
pub(super) fn begins(start: &[u8]) -> bool {
    let keywords = [
        "$date",
        "$version",
        "$comment",
        "$timescale",
        "$scope",
        "$var",
    ];
    start.split(|byte| b"\n\r".contains(byte)).any(|line| {
        let line = line.trim_ascii_start();
        keywords.iter().any(|key| line.starts_with(key.as_bytes()))
    })
}

struct Vcd {
    text: Text,
    codes: Codes,
    /// The unit of time stamps is `factor` times ten to the `power` femtoseconds.
    factor: i128,
    power: i32,
}

pub(super) fn open(text: Text) -> Result<(Header, Box<dyn Body>)> {
    let mut vcd = Vcd {
        text,
        codes: Codes::default(),
        factor: 1,
        power: 6,
    };
    let header = vcd.header().map_err(|error| error.at(vcd.text.line))?;
    Ok((header, Box::new(vcd)))
}

impl Vcd {
    fn header(&mut self) -> Result<Header> {
        let mut header = Header {
            lacks_unit: true,
            ..Header::default()
        };
        loop {
            let Some(keyword) = self.text.word()?.map(<[u8]>::to_ascii_lowercase) else {
                refuse!("the file is truncated: it ends before `$enddefinitions`, with no values");
            };
            if matches!(keyword[..], [b'#', b'0'..=b'9', ..])
                && !header.hierarchy.variables.is_empty()
            {
                refuse!("`$enddefinitions $end` is missing before the first time stamp");
            }
            // Such as the line that sigrok puts above the header.
            if !keyword.starts_with(b"$") || keyword == b"$end" {
                continue;
            }
            let Some(words) = self.until_end()? else {
                continue;
            };
            let words: Vec<_> = words.iter().map(Vec::as_slice).collect();
            let joined = |words: &[&[u8]]| printable(&words.join(&b' '));
            match (&keyword[..], &words[..]) {
                (b"$enddefinitions", _) => return Ok(header),
                (b"$scope", [_, name @ ..]) => header.hierarchy.enter(joined(name))?,
                (b"$upscope", _) => header.hierarchy.leave(),
                (b"$var", [kind, width, code, name @ ..]) if !name.is_empty() => {
                    let Ok(width) = printable(width).parse::<u32>() else {
                        refuse!("{} is not a width", quoted(width));
                    };
                    let is_logic = !matches!(*kind, b"real" | b"realtime" | b"string");
                    let (width, signal) = (width * u32::from(is_logic), self.codes.add(code));
                    header.hierarchy.declare(&joined(name), width, signal)?;
                }
                (b"$var", _) => refuse!("`$var` needs a type, a width, a code and a name"),
                (b"$timescale", _) => {
                    self.set_unit(&joined(&words))?;
                    header.lacks_unit = false;
                }
                (b"$comment", [b"Acquisition", b"with", _, _, b"at", rate @ ..]) => {
                    header.sample_rate = hertz(&joined(rate));
                }
                _ => {}
            }
        }
    }

    fn set_unit(&mut self, text: &str) -> Result {
        let (number, unit) = split_unit(text);
        let unit = unit_power(unit).and_then(|power| decimal(number, power));
        let Some(unit @ 1..=1_000_000_000_000_000_000) = unit else {
            refuse!(
                "{} is not a timescale such as 1 ns",
                quoted(text.as_bytes())
            );
        };
        (self.factor, self.power) = (unit, 0);
        while self.factor % 10 == 0 {
            (self.factor, self.power) = (self.factor / 10, self.power + 1);
        }
        Ok(())
    }

    /// The first words before `$end`, or nothing if the file ends first.
    fn until_end(&mut self) -> Result<Option<Vec<Vec<u8>>>> {
        let mut words = Vec::new();
        while let Some(word) = self.text.word()? {
            if word.eq_ignore_ascii_case(b"$end") {
                return Ok(Some(words));
            }
            if words.len() < MAX_WORDS {
                words.push(word.to_vec());
            }
        }
        Ok(None)
    }

    /// Takes value changes up to the next time stamp, and gives that.
    #[inline]
    fn changes(&mut self, levels: &mut Levels, digits: &mut Vec<u8>) -> Result<Option<Femtos>> {
        while let Some(word) = self.text.word()? {
            let (kind, rest) = (word[0], &word[1..]);
            let is_logic = match kind {
                b'#' => {
                    let time = decimal(rest, self.power).filter(|&time| time >= 0);
                    let Some(time) = time else {
                        refuse!("{} is not a time stamp", quoted(word));
                    };
                    return Ok(Some(time.saturating_mul(self.factor).min(1 << 100)));
                }
                b'$' => {
                    let holds_values = matches!(
                        &rest.to_ascii_lowercase()[..],
                        b"end" | b"dumpvars" | b"dumpall" | b"dumpon" | b"dumpoff"
                    );
                    let (keyword, line) = (quoted(word), self.text.line);
                    if !holds_values && self.until_end()?.is_none() {
                        return Err(Error::new(format!("{keyword} has no `$end`")).at(line));
                    }
                    continue;
                }
                b'b' | b'B' => true,
                b'r' | b'R' | b's' | b'S' => false,
                _ if level(kind).is_none() => {
                    refuse!("{} is neither a time stamp nor a value", quoted(word))
                }
                _ => true,
            };
            digits.clear();
            let signal = if level(kind).is_some() && !rest.is_empty() {
                digits.push(kind);
                self.codes.get(rest)?
            } else {
                digits.extend(if level(kind).is_some() { word } else { rest });
                let Some(code) = self.text.word()? else {
                    self.text.is_unfinished = true;
                    break;
                };
                self.codes.get(code)?
            };
            if self.text.is_unfinished && self.codes.may_be_cut(signal) {
                break;
            }
            levels.set(signal, if is_logic { digits } else { b"x" })?;
        }
        Ok(None)
    }
}

impl Body for Vcd {
    fn stream(
        mut self: Box<Self>,
        mut levels: Levels,
        sink: Sink,
        reading: &mut Reading,
    ) -> Result {
        let mut digits = Vec::new();
        // The open time stamp and its line. Values before the first one belong to it.
        let mut open: Option<(Femtos, u64)> = None;
        loop {
            let next = match (self.changes(&mut levels, &mut digits), open) {
                (Ok(Some(next)), Some((now, _))) if next == now => continue,
                (Ok(Some(next)), Some((now, line))) if next < now => Err(Error::new(format!(
                    "time runs backwards from the stamp on line {line}"
                ))),
                (next, _) => next,
            };
            let next = match next {
                Err(_) if self.text.is_unfinished => None,
                other => other.map_err(|error| error.at(self.text.line))?,
            };
            if let Some((now, line)) = open
                && !sink(now, &levels.words).map_err(|error| error.at(line))?
            {
                return Ok(());
            }
            let Some(next) = next else {
                let is_cut = self.text.is_unfinished || self.text.is_cut;
                let place = format!("in line {}, which has no line end", self.text.line);
                reading.cut = is_cut.then_some(place);
                return Ok(());
            };
            open = Some((next, self.text.line));
        }
    }
}

/// The signal that each identifier code stands for.
#[derive(Default)]
struct Codes {
    all: HashMap<Vec<u8>, usize>,
    /// The same for codes of one or two characters, which spares most dumps the hashing.
    short: Vec<Option<usize>>,
}

impl Codes {
    #[inline]
    fn short_index(code: &[u8]) -> Option<usize> {
        match *code {
            [only @ ..128] => Some(only.into()),
            [first @ ..128, second @ 1..128] => Some(usize::from(second) << 7 | usize::from(first)),
            _ => None,
        }
    }

    fn add(&mut self, code: &[u8]) -> usize {
        let next = self.all.len();
        let signal = *self.all.entry(code.to_vec()).or_insert(next);
        if let Some(index) = Self::short_index(code) {
            self.short.resize(self.short.len().max(index + 1), None);
            self.short[index] = Some(signal);
        }
        signal
    }

    #[inline]
    fn get(&self, code: &[u8]) -> Result<usize> {
        let signal = match Self::short_index(code) {
            Some(index) => self.short.get(index).copied().flatten(),
            None => self.all.get(code).copied(),
        };
        signal.ok_or_else(|| Error::new(format!("no signal has the code {}", quoted(code))))
    }

    /// Whether a signal's code is the start of another's.
    fn may_be_cut(&self, signal: usize) -> bool {
        let mut own = self.all.iter().filter(|&(_, &found)| found == signal);
        own.any(|(own, _)| self.all.keys().any(|it| it != own && it.starts_with(own)))
    }
}
