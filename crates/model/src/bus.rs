//! The two bus lines as the core sees them: filtered, and turned into edges and conditions.
//!
//! Each line is a word with one bit a cycle: a little of the past, then the future as it will be
//! if the pins are held. So the rules of docs/timing.md are applied to all those cycles at once.

use crate::{Inputs, Pin};

/// The pins that go through the filter.
pub(crate) const BUS_PINS: u32 = Pin::Scl.mask() | Pin::Sda.mask();

/// Cycles for which SDA and SCL must stay put after an SDA edge to make it a START or STOP.
const CONDITION_CYCLES: u32 = 5;
/// The furthest that a rule looks back: the filter's oldest sample, in the cycle before that edge.
const PAST: u32 = 5 + 1 + CONDITION_CYCLES;
/// Long after a change of the pins has had its last effect. It stands for all later cycles too.
const LAST: u32 = 31;

/// Something on the bus that the target acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BusEvent {
    Start,
    Stop,
    SclRise { sda: bool },
    SclFall,
}

/// Bit *k* is cycle *k*, so `line << n` is the line as it was *n* cycles before.
type Timeline = u32;

fn edges(line: Timeline) -> Timeline {
    line ^ line << 1
}

/// The cycles that end a stretch of `cycles` in which `line` is high.
fn high_for(line: Timeline, cycles: u32) -> Timeline {
    (0..cycles).fold(!0, |all, ago| all & line << ago)
}

#[derive(Clone, Copy, Debug)]
struct Line {
    pin: Timeline,
    /// Behind the spike filter.
    seen: Timeline,
}

impl Line {
    const LOW: Self = Self { pin: 0, seen: 0 };

    /// Moves cycle `now` to [`PAST`], and holds the pin at `high` after it.
    #[inline]
    fn hold(&mut self, now: u32, high: bool) {
        let future = !0 << (PAST + 1);
        self.pin = self.pin >> (now - PAST) & !future | if high { future } else { 0 };
        let [a, b, c] = [3, 4, 5].map(|ago| self.pin << ago);
        self.seen = a & b | b & c | a & c;
    }
}

/// SCL and SDA as seen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bus {
    /// The levels at which the two pins are held.
    held: u32,
    /// The present cycle in the timelines.
    now: u32,
    scl: Line,
    sda: Line,
    events: Timeline,
}

impl Bus {
    /// Both lines start low, so that a bus which is low at reset shows no falling edge.
    pub const RESET: Self = Self {
        held: 0,
        now: PAST,
        scl: Line::LOW,
        sda: Line::LOW,
        events: 0,
    };

    /// Takes the pins for every cycle after this one.
    #[inline]
    pub fn hold(&mut self, pins: Inputs) {
        if pins.0 & BUS_PINS == self.held {
            return;
        }
        self.scl.hold(self.now, pins.is_high(Pin::Scl));
        self.sda.hold(self.now, pins.is_high(Pin::Sda));
        (self.held, self.now) = (pins.0 & BUS_PINS, PAST);

        let (scl, sda) = (self.scl.seen, self.sda.seen);
        let conditions = edges(sda) << CONDITION_CYCLES
            & high_for(!edges(sda), CONDITION_CYCLES)
            & high_for(scl, CONDITION_CYCLES + 2);
        self.events = edges(scl) | conditions;
    }

    /// What happens in this cycle.
    #[inline]
    pub fn event(&self) -> Option<BusEvent> {
        let now = |line: Timeline| line >> self.now & 1 != 0;
        let (scl, sda) = (self.scl.seen, now(self.sda.seen));
        now(self.events).then(|| match (now(scl << 1), now(scl)) {
            (_, false) => BusEvent::SclFall,
            (false, true) => BusEvent::SclRise { sda },
            (true, true) if sda => BusEvent::Stop,
            (true, true) => BusEvent::Start,
        })
    }

    /// How many cycles, from this one on, have no event.
    #[inline]
    pub fn quiet_cycles(&self) -> u64 {
        match self.events >> self.now {
            0 => u64::MAX,
            coming => coming.trailing_zeros().into(),
        }
    }

    /// Takes that many clocks.
    #[inline]
    pub fn pass(&mut self, cycles: u64) {
        self.now += cycles.min((LAST - self.now).into()) as u32;
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    /// docs/timing.md word for word, on the pins of every cycle up to the present one.
    fn event_by_the_page(pins: &[Inputs]) -> Option<BusEvent> {
        let seen = |pin, ago: usize| {
            let samples = pins.iter().rev().skip(ago + 3).take(3);
            samples.filter(|pins| pins.is_high(pin)).count() >= 2
        };
        let sda = seen(Pin::Sda, 0);
        let condition = (0..=6).all(|ago| seen(Pin::Scl, ago))
            && (0..=5).all(|ago| seen(Pin::Sda, ago) == sda)
            && seen(Pin::Sda, 6) != sda;
        match (seen(Pin::Scl, 1), seen(Pin::Scl, 0)) {
            (false, true) => Some(BusEvent::SclRise { sda }),
            (true, false) => Some(BusEvent::SclFall),
            _ => condition.then_some(if sda { BusEvent::Stop } else { BusEvent::Start }),
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn timelines_give_the_events_of_single_cycles(
            steps in vec((0..4u8, 0..2u8, prop_oneof![1..3, 1..9, 1..40]), 1..200),
        ) {
            let (mut bus, mut history) = (Bus::RESET, vec![Inputs(0)]);
            for (scl, sda, cycles) in steps {
                let pins = Inputs(0).with(Pin::Scl, scl.min(1)).with(Pin::Sda, sda);
                bus.hold(pins);
                for _ in 0..cycles {
                    let expected = event_by_the_page(&history);
                    prop_assert_eq!(bus.event(), expected);
                    prop_assert_eq!(bus.quiet_cycles() == 0, expected.is_some());
                    bus.pass(1);
                    history.push(pins);
                }
            }
        }
    }
}
