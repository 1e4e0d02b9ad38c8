//! The four-state levels of the wanted signals, packed into words.

use crate::error::{Result, quoted, refuse};

/// 64 bits. An unknown bit is `z` if it is also high, else `x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub high: u64,
    pub unknown: u64,
}

/// Some bits of a signal, and where they go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tap {
    pub signal: usize,
    /// The first bit, counted from the signal's right end.
    pub from: u32,
    pub width: usize,
    /// The place of the first bit in the words.
    pub to: usize,
}

pub(crate) struct Levels {
    /// By signal.
    taps: Vec<Vec<Tap>>,
    pub words: Vec<Word>,
}

impl Levels {
    /// Tapped bits start as `x`, and the rest stay 0.
    pub fn new(taps: &[Tap], words: usize) -> Self {
        let (high, unknown) = (0, 0);
        let mut levels = Self {
            taps: Vec::new(),
            words: vec![Word { high, unknown }; words],
        };
        for tap in taps {
            let signals = levels.taps.len().max(tap.signal + 1);
            levels.taps.resize(signals, Vec::new());
            levels.taps[tap.signal].push(*tap);
            for place in tap.to..tap.to + tap.width {
                levels.words[place / 64].unknown |= 1 << (place % 64);
            }
        }
        levels
    }

    /// The signals that are tapped.
    pub fn signals(&self) -> Vec<usize> {
        let all = 0..self.taps.len();
        all.filter(|&at| !self.taps[at].is_empty()).collect()
    }

    /// Gives a signal a value in Verilog's or VHDL's digits. A short one is extended as in a VCD.
    #[inline]
    pub fn set(&mut self, signal: usize, digits: &[u8]) -> Result {
        for tap in self.taps.get(signal).into_iter().flatten() {
            for bit in 0..tap.width {
                let digit = match digits.len().checked_sub(tap.from as usize + bit + 1) {
                    Some(index) => Some(&digits[index]),
                    None if matches!(digits, [b'1' | b'h' | b'H', ..]) => Some(&b'0'),
                    None => digits.first(),
                };
                let Some((high, unknown)) = digit.copied().and_then(level) else {
                    refuse!("{} is not a logic value", quoted(digits));
                };
                let (word, shift) = (&mut self.words[(tap.to + bit) / 64], (tap.to + bit) % 64);
                word.high = word.high & !(1 << shift) | high << shift;
                word.unknown = word.unknown & !(1 << shift) | unknown << shift;
            }
        }
        Ok(())
    }
}

/// The bits of [`Word`] that a digit stands for.
#[inline]
pub(super) fn level(digit: u8) -> Option<(u64, u64)> {
    match digit {
        b'0' | b'l' | b'L' => Some((0, 0)),
        b'1' | b'h' | b'H' => Some((1, 0)),
        b'z' | b'Z' => Some((1, 1)),
        b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' => Some((0, 1)),
        _ => None,
    }
}
