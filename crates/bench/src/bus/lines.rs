//! From timed levels to START, STOP and edges, by the rules of the I²C specification.

use crate::Time;

/// Pulses up to this long are spikes.
const SPIKE: Time = Time::from_ns(50);
/// An SDA edge up to this long before SCL falls is data.
const DATA_LEAD: Time = Time::from_ns(300);

/// What an edge on the bus means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// SCL falls.
    Fall,
    /// SCL rises.
    Rise {
        /// The bit that it clocks.
        sda: bool,
    },
    /// An SDA edge that is neither START nor STOP.
    Data,
    /// START or repeated START.
    Start,
    /// STOP.
    Stop,
}

#[derive(Clone, Debug)]
struct Line {
    level: bool,
    /// When the line left `level`, while that may yet be a spike.
    left: Time,
    spikes: usize,
}

/// Reads SCL and SDA as a target does.
#[derive(Clone, Debug)]
pub struct LineDecoder {
    scl: Line,
    sda: Line,
    /// When SDA moved with SCL high, while that may yet be data.
    condition: Time,
}

impl LineDecoder {
    /// A decoder for a bus that starts at these levels.
    pub fn new(scl: bool, sda: bool) -> Self {
        let line = |level| Line {
            level,
            left: Time::NEVER,
            spikes: 0,
        };
        Self {
            scl: line(scl),
            sda: line(sda),
            condition: Time::NEVER,
        }
    }

    /// How many pulses have been left out as spikes.
    pub fn spikes(&self) -> usize {
        self.scl.spikes + self.sda.spikes
    }

    /// Gives the levels from `now` on, and calls `emit` with each symbol that is now certain, in
    /// order of time. [`Time::NEVER`] ends a recording.
    #[inline]
    pub fn feed(&mut self, now: Time, scl: bool, sda: bool, emit: &mut impl FnMut(Time, Symbol)) {
        while self.scl.left.min(self.sda.left) + SPIKE < now {
            self.confirm(self.scl.left.min(self.sda.left), emit);
            if self.condition != Time::NEVER {
                emit(self.condition, Symbol::Data);
                self.condition = Time::NEVER;
            }
            // In one instant, SDA moves after a fall of SCL and before a rise.
            let tie = self.scl.left == self.sda.left && self.scl.level;
            if self.scl.left < self.sda.left || tie {
                let (at, sda) = (self.scl.take_edge(), self.sda.level);
                match self.scl.level {
                    true => emit(at, Symbol::Rise { sda }),
                    false => emit(at, Symbol::Fall),
                }
            } else if self.scl.level {
                self.condition = self.sda.take_edge();
            } else {
                emit(self.sda.take_edge(), Symbol::Data);
            }
        }
        self.confirm(now.min(self.scl.left).min(self.sda.left), emit);
        self.scl.follow(now, scl);
        self.sda.follow(now, sda);
    }

    /// Both lines have held until `now`.
    #[inline]
    fn confirm(&mut self, now: Time, emit: &mut impl FnMut(Time, Symbol)) {
        if self.condition + DATA_LEAD < now {
            match self.sda.level {
                true => emit(self.condition, Symbol::Stop),
                false => emit(self.condition, Symbol::Start),
            }
            self.condition = Time::NEVER;
        }
    }
}

impl Line {
    #[inline]
    fn follow(&mut self, now: Time, level: bool) {
        if level != self.level {
            self.left = self.left.min(now);
        } else if self.left != Time::NEVER {
            (self.left, self.spikes) = (Time::NEVER, self.spikes + 1);
        }
    }

    fn take_edge(&mut self) -> Time {
        self.level = !self.level;
        std::mem::replace(&mut self.left, Time::NEVER)
    }
}
