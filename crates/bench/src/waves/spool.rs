//! The waveform's newest text, with its time stamps and its clock, on the way to the file.

use std::io::{self, Write};

use crate::{AtomicFile, Time};

const CHUNK_BYTES: usize = 1 << 16;
/// Past this much text, a bookmark no longer keeps it from the file.
const MOST_HELD_BYTES: usize = 4 << 20;

/// A moment to which a line can still be added after time has moved on.
#[derive(Clone, Copy)]
pub(super) enum Bookmark {
    Byte,
    Condition,
}

pub(super) struct Spool {
    pub text: Vec<u8>,
    file: AtomicFile,
    drain_at: usize,
    bookmarks: [Option<usize>; 2],
    /// The last time stamp, in ns.
    stamp: Option<u64>,
    /// A microsecond, how its stamps begin, and the length of that.
    prefix: (u64, [u8; 16], usize),
    /// The lines that raise and lower the clock, and the next half cycle to draw.
    clock: Option<([[u8; 3]; 2], u64)>,
}

pub(super) fn nanoseconds(time: Time) -> u64 {
    (time.as_ps() + 500) / 1000
}

impl Spool {
    pub fn new(file: AtomicFile, header: Vec<u8>) -> Self {
        Self {
            text: header,
            file,
            drain_at: CHUNK_BYTES,
            bookmarks: [None; 2],
            stamp: None,
            prefix: (0, [b'#'; 16], 1),
            clock: None,
        }
    }

    /// Draws the clock, whose identifier is `code`, from `cycle` on.
    pub fn start_clock(&mut self, code: u8, cycle: u64) {
        self.clock = Some(([[b'1', code, b'\n'], [b'0', code, b'\n']], cycle * 2));
    }

    /// The last time stamp, in ns.
    pub fn now(&self) -> Option<u64> {
        self.stamp
    }

    /// Makes `time` the moment of the lines that follow, unless that is already later.
    #[inline]
    pub fn reach(&mut self, time: Time) -> io::Result<()> {
        let ns = nanoseconds(time);
        if self.stamp >= Some(ns) {
            return Ok(());
        }
        if let Some((lines, mut half)) = self.clock {
            while let edge = nanoseconds(Time::from_cycles(half) / 2)
                && edge <= ns
            {
                self.write_stamp(edge);
                self.text.extend_from_slice(&lines[half as usize % 2]);
                half += 1;
                self.drain_if_full()?;
            }
            self.clock = Some((lines, half));
        }
        self.write_stamp(ns);
        self.drain_if_full()
    }

    pub fn set(&mut self, bookmark: Bookmark) {
        self.bookmarks[bookmark as usize] = self.stamp.map(|_| self.text.len());
    }

    /// Moves the text from `start` on back to `bookmark`, if that is still held.
    pub fn move_back(&mut self, start: usize, bookmark: Bookmark) {
        let length = self.text.len() - start;
        let [byte, condition] = std::mem::take(&mut self.bookmarks);
        let at = match bookmark {
            Bookmark::Byte => byte,
            Bookmark::Condition => condition,
        };
        if let Some(at) = at {
            self.text[at..].rotate_right(length);
            // A condition that cut the byte short comes next, and has moved along.
            self.bookmarks[Bookmark::Condition as usize] = condition
                .filter(|&later| later > at)
                .map(|later| later + length);
        }
    }

    pub fn commit(&mut self) -> io::Result<()> {
        self.file.write_all(&self.text)?;
        self.file.commit()
    }

    /// Two stamps a cycle are most of a waveform, so only their last three digits are worked out.
    #[inline(always)]
    fn write_stamp(&mut self, ns: u64) {
        if self.stamp >= Some(ns) {
            return;
        }
        self.stamp = Some(ns);
        let (microsecond, rest) = (ns / 1000, ns % 1000);
        if microsecond != self.prefix.0 {
            let mut digits = itoa::Buffer::new();
            let digits = digits.format(microsecond).as_bytes();
            self.prefix.1[1..=digits.len()].copy_from_slice(digits);
            (self.prefix.0, self.prefix.2) = (microsecond, 1 + digits.len());
        } else if microsecond == 0 {
            return self.text.extend(format!("#{ns}\n").bytes());
        }
        let end = self.text.len() + self.prefix.2;
        self.text.extend_from_slice(&self.prefix.1);
        self.text.truncate(end);
        let [a, b, c] = [rest / 100, rest / 10 % 10, rest % 10].map(|digit| b'0' + digit as u8);
        self.text.extend_from_slice(&[a, b, c, b'\n']);
    }

    #[inline(always)]
    fn drain_if_full(&mut self) -> io::Result<()> {
        match self.text.len() < self.drain_at {
            true => Ok(()),
            false => self.drain(),
        }
    }

    #[cold]
    fn drain(&mut self) -> io::Result<()> {
        if self.text.len() > MOST_HELD_BYTES {
            self.bookmarks = [None; 2];
        }
        let oldest = self.bookmarks.into_iter().flatten().min();
        let done = oldest.unwrap_or(self.text.len());
        self.file.write_all(&self.text[..done])?;
        self.text.drain(..done);
        for at in self.bookmarks.iter_mut().flatten() {
            *at -= done;
        }
        self.drain_at = self.text.len() + CHUNK_BYTES;
        Ok(())
    }
}
