//! SCL and SDA for conditions and bytes, with timing of our own.

use crate::error::Result;
use crate::trace::{Femtos, Levels, Sink};

pub(super) const SCL: usize = 0;
pub(super) const SDA: usize = 1;
/// A fifth of a clock at 400 kHz, so that we keep up with any bus that the cores can follow.
const STEP: Femtos = 500_000_000;

/// A controller and its targets, within Fast mode's limits.
pub(super) struct Bus<'a> {
    levels: Levels,
    sink: Sink<'a>,
    pub now: Femtos,
    pub is_idle: bool,
}

impl<'a> Bus<'a> {
    /// A bus that is idle until `start`.
    pub fn new(levels: Levels, sink: Sink<'a>, start: Femtos) -> Result<Self> {
        let (now, is_idle) = (start - 2 * STEP, true);
        let mut bus = Self {
            levels,
            sink,
            now,
            is_idle,
        };
        bus.drive(true, true, 2)?;
        Ok(bus)
    }

    pub fn finish(self) -> Result {
        (self.sink)(self.now, &self.levels.words).map(drop)
    }

    fn drive(&mut self, scl: bool, sda: bool, steps: Femtos) -> Result {
        self.levels.set(SCL, &[b'0' + u8::from(scl)])?;
        self.levels.set(SDA, &[b'0' + u8::from(sda)])?;
        (self.sink)(self.now, &self.levels.words)?;
        self.now += steps * STEP;
        Ok(())
    }

    fn bit(&mut self, level: bool) -> Result {
        self.drive(false, level, 3)?;
        self.drive(true, level, 2)
    }

    pub fn byte(&mut self, value: u8, ack: Option<bool>) -> Result {
        let bits = (0..8).rev().map(|at| value >> at & 1 == 1);
        bits.chain(ack.map(|ack| !ack))
            .try_for_each(|bit| self.bit(bit))
    }

    pub fn start(&mut self) -> Result {
        if !std::mem::take(&mut self.is_idle) {
            self.bit(true)?;
        }
        self.drive(true, false, 2)
    }

    pub fn stop(&mut self) -> Result {
        if !std::mem::replace(&mut self.is_idle, true) {
            self.bit(false)?;
            self.drive(true, true, 3)?;
        }
        Ok(())
    }
}
