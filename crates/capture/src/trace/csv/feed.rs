//! Gathers a table's rows into time stamps.

use crate::error::{Error, Result};
use crate::trace::{Femtos, Levels, Reading, Sink};

pub(super) struct Feed<'a> {
    pub levels: Levels,
    sink: Sink<'a>,
    /// The time that has not yet gone to the sink, and its line.
    open: Option<(Femtos, u64)>,
    /// The channels that have changed at that time.
    changed: u64,
    /// Whether any channel has ever changed.
    pub has_moved: bool,
    /// The first line and the count of changes that undo one at the same time.
    undone: Option<(u64, u64)>,
}

impl<'a> Feed<'a> {
    pub fn new(levels: Levels, sink: Sink<'a>) -> Self {
        Self {
            levels,
            sink,
            open: None,
            changed: 0,
            has_moved: false,
            undone: None,
        }
    }

    /// Takes the digits of each signal in a row, and says whether to read on.
    pub fn take<'d>(
        &mut self,
        time: Femtos,
        line: u64,
        row: impl Iterator<Item = (usize, &'d [u8])>,
    ) -> Result<bool> {
        match self.open {
            Some((now, before)) if time < now => {
                return Err(Error::new(format!("time runs backwards from line {before}")).at(line));
            }
            Some((now, _)) if time > now => {
                self.changed = 0;
                if !self.close()? {
                    self.open = None;
                    return Ok(false);
                }
            }
            _ => {}
        }
        let before = self.levels.words[0].high;
        for (signal, digits) in row {
            self.levels.set(signal, digits)?;
        }
        let moved = self.open.map_or(0, |_| before ^ self.levels.words[0].high);
        if moved & self.changed != 0 {
            self.undone.get_or_insert((line, 0)).1 += 1;
        }
        self.changed |= moved;
        self.has_moved |= moved != 0;
        self.open = Some((time, line));
        Ok(true)
    }

    fn close(&mut self) -> Result<bool> {
        let Some((now, line)) = self.open else {
            return Ok(false);
        };
        (self.sink)(now, &self.levels.words).map_err(|error| error.at(line))
    }

    pub fn finish(mut self, reading: &mut Reading) -> Result {
        reading.doubts.extend(self.undone.map(|(line, count)| {
            format!(
                "a channel changes again at the same time in {count} of the rows, first in line \
                 {line}: the last value of a time counts, so edges are lost if times have lost digits"
            )
        }));
        self.close().map(drop)
    }
}
