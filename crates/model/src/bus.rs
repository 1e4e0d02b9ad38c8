//! The two bus lines as the core sees them: filtered, and turned into edges and conditions.
//!
//! docs/design/timing.md gives the rules for one cycle, and the test below repeats them in that form. To
//! apply them so, the model would have to step through ten cycles after each change of a pin. It
//! applies them once for each change instead, to a [`Timeline`]: a word with one bit for each cycle,
//! first the recent past, then the future as it will be if the pins are held. This is a START:
//!
//! ```text
//! bit          0        PRESENT               LAST
//! SCL pin      11111111111 1 11111111111111111111
//! SDA pin      11111111111 1 00000000000000000000    falls in the next cycle,
//! SDA seen     .....111111 1 11110000000000000000    is seen 4 cycles later,
//! events       ........... 0 00000000010000000000    and acts 5 cycles after that
//! ```
//!
//! A clock only moves [`Bus::now`] to the right, and the next 1 in `events` says how many clocks
//! can be skipped. When a pin changes, the present is shifted back to [`PRESENT`] and the future is
//! worked out again. The dots depend on cycles that have been shifted out, and are never read.

use crate::{Inputs, Pin};

/// The pins that go through the filter.
pub(crate) const BUS_PINS: u32 = Pin::Scl.mask() | Pin::Sda.mask();

/// The filter takes the majority of the pin as it was this many cycles ago.
const SAMPLES: [u32; 3] = [3, 4, 5];
/// Cycles for which SDA and SCL must stay put after an SDA edge to make it a START or STOP.
const CONDITION_CYCLES: u32 = 5;
/// The present cycle's bit in a new timeline. Below it is as much past as a rule needs: back to a
/// condition's edge, to the cycle before that, and to the filter's oldest sample there.
const PRESENT: u32 = CONDITION_CYCLES + 1 + SAMPLES[2];
/// The last bit. Nothing changes that long after the pins did, so it stands for all later cycles.
const LAST: u32 = Timeline::BITS - 1;

/// Something on the bus that the target acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BusEvent {
    Start,
    Stop,
    SclRise { sda: bool },
    SclFall,
}

/// One signal over 32 cycles. Higher bits are later.
type Timeline = u32;

/// In each cycle, the signal as it was `cycles` before.
fn ago(signal: Timeline, cycles: u32) -> Timeline {
    signal << cycles
}

/// The cycles that are the first to show a new level.
fn edges(signal: Timeline) -> Timeline {
    signal ^ ago(signal, 1)
}

/// The cycles that end a stretch of `cycles` in which the signal is high.
fn high_for(signal: Timeline, cycles: u32) -> Timeline {
    (0..cycles).fold(!0, |all, back| all & ago(signal, back))
}

#[derive(Clone, Copy, Debug)]
struct Line {
    pin: Timeline,
    /// Behind the spike filter.
    seen: Timeline,
}

impl Line {
    const LOW: Self = Self { pin: 0, seen: 0 };

    /// Moves cycle `now` to [`PRESENT`], and holds the pin at `high` after it.
    #[inline]
    fn hold(&mut self, now: u32, high: bool) {
        let future = !0 << (PRESENT + 1);
        let past = (self.pin >> (now - PRESENT)) & !future;
        self.pin = if high { past | future } else { past };
        let [a, b, c] = SAMPLES.map(|cycles| ago(self.pin, cycles));
        self.seen = (a & b) | (b & c) | (a & c);
    }
}

/// SCL and SDA as seen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bus {
    /// The levels at which the two pins are held.
    held: u32,
    /// The present cycle's bit in the timelines.
    now: u32,
    scl: Line,
    sda: Line,
    /// The cycles that have a [`BusEvent`].
    events: Timeline,
}

impl Bus {
    /// Both lines start low, so that a bus which is low at reset shows no falling edge.
    pub const RESET: Self = Self {
        held: 0,
        now: PRESENT,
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
        (self.held, self.now) = (pins.0 & BUS_PINS, PRESENT);

        let (scl, sda) = (self.scl.seen, self.sda.seen);
        let sda_moved = ago(edges(sda), CONDITION_CYCLES);
        let sda_stayed = high_for(!edges(sda), CONDITION_CYCLES);
        // That includes the cycle of SDA's edge, and the one before.
        let scl_stayed_high = high_for(scl, CONDITION_CYCLES + 2);
        self.events = edges(scl) | (sda_moved & sda_stayed & scl_stayed_high);
    }

    /// What happens in this cycle.
    #[inline]
    pub fn event(&self) -> Option<BusEvent> {
        let now = |signal: Timeline| (signal >> self.now) & 1 != 0;
        let (scl, sda) = (self.scl.seen, now(self.sda.seen));
        now(self.events).then(|| match (now(ago(scl, 1)), now(scl)) {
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

    /// docs/design/timing.md word for word, on the pins of every cycle up to the present one.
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
