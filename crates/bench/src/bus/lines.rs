//! From timed levels to START, STOP and bits, by the rules of the I²C specification.

use crate::Time;

/// Pulses up to this long are spikes.
const SPIKE: Time = Time::from_ns(50);
/// An SDA edge up to this long before SCL falls is data.
const DATA_LEAD: Time = Time::from_ns(300);

#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Start,
    Stop,
    /// SDA at a rise of SCL.
    Bit(bool),
}

#[derive(Clone, Debug)]
struct Line {
    level: bool,
    /// When the line left `level`, while that may yet be a spike.
    left: Time,
}

#[derive(Clone, Debug)]
pub(super) struct Lines {
    scl: Line,
    sda: Line,
    /// When SDA moved with SCL high, while that may yet be data.
    condition: Time,
}

impl Lines {
    pub fn new(scl: bool, sda: bool) -> Self {
        let line = |level| Line {
            level,
            left: Time::NEVER,
        };
        Self {
            scl: line(scl),
            sda: line(sda),
            condition: Time::NEVER,
        }
    }

    #[inline]
    pub fn feed(&mut self, now: Time, scl: bool, sda: bool, emit: &mut impl FnMut(Time, Symbol)) {
        while self.scl.left.min(self.sda.left) + SPIKE < now {
            // In one instant, SDA moves after a fall of SCL and before a rise.
            let tie = self.scl.left == self.sda.left && self.scl.level;
            if self.scl.left < self.sda.left || tie {
                let at = self.scl.take_edge();
                self.confirm(at, emit);
                self.condition = Time::NEVER;
                if self.scl.level {
                    emit(at, Symbol::Bit(self.sda.level));
                }
            } else {
                self.confirm(self.sda.left, emit);
                let at = self.sda.take_edge();
                self.condition = if self.scl.level { at } else { Time::NEVER };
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
            emit(
                self.condition,
                if self.sda.level {
                    Symbol::Stop
                } else {
                    Symbol::Start
                },
            );
            self.condition = Time::NEVER;
        }
    }
}

impl Line {
    fn follow(&mut self, now: Time, level: bool) {
        self.left = if level == self.level {
            Time::NEVER
        } else {
            self.left.min(now)
        };
    }

    fn take_edge(&mut self) -> Time {
        self.level = !self.level;
        std::mem::replace(&mut self.left, Time::NEVER)
    }
}
