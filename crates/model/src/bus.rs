//! The two bus lines as the core sees them: filtered, and turned into edges and conditions.

use crate::{Inputs, Pin};

/// Cycles for which SDA and SCL must stay put after an SDA edge to make it a START or STOP.
const CONDITION_CYCLES: u64 = 5;

/// Something on the bus that the target acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BusEvent {
    Start,
    Stop,
    SclRise { sda: bool },
    SclFall,
}

/// One line behind its spike filter.
#[derive(Clone, Copy, Debug)]
struct Line {
    /// Bit *k* is the pin *k* cycles ago.
    samples: u8,
    high: bool,
    /// Cycles since `high` last changed: 0 in the cycle of an edge.
    age: u64,
}

impl Line {
    const LOW: Self = Self {
        samples: 0,
        high: false,
        age: CONDITION_CYCLES + 2,
    };

    /// Moves to the next cycle. `pin` is the level in the cycle that ends.
    #[inline]
    fn clock(&mut self, pin: bool) {
        self.samples = (self.samples | u8::from(pin)) << 1 & 0b11_1110;
        let high = matches!(self.samples >> 3, 0b011 | 0b101 | 0b110 | 0b111);
        self.age = if high == self.high {
            self.age.saturating_add(1)
        } else {
            0
        };
        self.high = high;
    }

    /// Whether the filter holds nothing but the pin's present level.
    #[inline]
    fn is_flushed(&self, pin: bool) -> bool {
        self.samples == if pin { 0b11_1110 } else { 0 }
    }
}

/// SCL and SDA as seen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bus {
    scl: Line,
    sda: Line,
}

impl Bus {
    /// Both lines start low, so that a bus which is low at reset shows no falling edge.
    pub const RESET: Self = Self {
        scl: Line::LOW,
        sda: Line::LOW,
    };

    /// What happens in this cycle.
    #[inline]
    pub fn event(&self) -> Option<BusEvent> {
        let Self { scl, sda } = self;
        if scl.age == 0 {
            Some(match scl.high {
                true => BusEvent::SclRise { sda: sda.high },
                false => BusEvent::SclFall,
            })
        } else if sda.age == CONDITION_CYCLES && scl.high && scl.age > sda.age {
            Some(match sda.high {
                true => BusEvent::Stop,
                false => BusEvent::Start,
            })
        } else {
            None
        }
    }

    #[inline]
    pub fn clock(&mut self, pins: Inputs) {
        self.scl.clock(pins.is_high(Pin::Scl));
        self.sda.clock(pins.is_high(Pin::Sda));
    }

    /// Whether no later cycle has an event, for as long as `pins` are held.
    #[inline]
    fn is_settled(&self, pins: Inputs) -> bool {
        self.scl.is_flushed(pins.is_high(Pin::Scl))
            && self.sda.is_flushed(pins.is_high(Pin::Sda))
            && (!self.scl.high || self.sda.age > CONDITION_CYCLES)
    }

    /// Takes up to `limit` clocks, stopping in the first cycle that has an event. Returns how many.
    #[inline(always)]
    pub fn pass(&mut self, pins: Inputs, limit: u64) -> u64 {
        let mut left = limit;
        while left > 0 && self.event().is_none() {
            if self.is_settled(pins) {
                self.scl.age = self.scl.age.saturating_add(left);
                self.sda.age = self.sda.age.saturating_add(left);
                return limit;
            }
            self.clock(pins);
            left -= 1;
        }
        limit - left
    }
}
