//! From a recording's levels to the edges and conditions that the core should see.

use lm12xx_bench::Time;
use lm12xx_model::{Inputs, Pin};

/// Pulses up to this long are spikes.
const SPIKE: Time = Time::from_ns(50);
/// An SDA edge up to this long before SCL falls is data.
const DATA_LEAD: Time = Time::from_ns(300);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Fall,
    Rise {
        sda: bool,
    },
    /// An SDA edge that is no condition.
    Data,
    Start,
    Stop,
}

/// The symbols in order of time, and the number of spikes left out.
pub(super) fn read(edges: &[(Time, Inputs)]) -> (Vec<(Time, Symbol)>, usize) {
    let mut spikes = 0;
    let [clock, data] = [Pin::Scl, Pin::Sda].map(|pin| toggles(edges, pin, &mut spikes));
    let [mut scl, mut sda] = [Pin::Scl, Pin::Sda].map(|pin| edges[0].1.is_high(pin));
    let mut symbols = Vec::with_capacity(clock.len() + data.len());
    let (mut clock, mut data) = (clock.into_iter().peekable(), data.into_iter().peekable());
    loop {
        let next_clock = clock.peek().copied().unwrap_or(Time::NEVER);
        // In one sample, SDA moves after a fall of SCL and before a rise.
        if let Some(at) = data.next_if(|&at| at < next_clock || at == next_clock && !scl) {
            sda = !sda;
            let next = data.peek().map_or(next_clock, |&it| it.min(next_clock));
            symbols.push(match (scl && at + DATA_LEAD < next, sda) {
                (false, _) => (at, Symbol::Data),
                (true, false) => (at, Symbol::Start),
                (true, true) => (at, Symbol::Stop),
            });
        } else if let Some(at) = clock.next() {
            scl = !scl;
            symbols.push((
                at,
                if scl {
                    Symbol::Rise { sda }
                } else {
                    Symbol::Fall
                },
            ));
        } else {
            return (symbols, spikes);
        }
    }
}

/// When a line changes, but for its spikes.
fn toggles(edges: &[(Time, Inputs)], pin: Pin, spikes: &mut usize) -> Vec<Time> {
    let mut times: Vec<Time> = Vec::new();
    for (before, &(at, pins)) in edges.iter().zip(&edges[1..]) {
        if before.1.get(pin) == pins.get(pin) {
            continue;
        }
        match times.pop_if(|last| at <= *last + SPIKE) {
            Some(_) => *spikes += 1,
            None => times.push(at),
        }
    }
    times
}
