//! Signs that a recording does not show the bus as it was, or has its lines the wrong way round.

use lm12xx_bench::{Symbol, Time};
use lm12xx_model::{Inputs, Pin};

use super::frames::{self, Cell, Frame};
use super::{BUS, Capture, Mode};
use crate::error::{Error, Result};

/// Fast mode's least time for SCL high, and between SCL's edge and a START or STOP.
const SHORTEST: Time = Time::from_ns(600);
const EDGES_OF_A_BYTE: usize = 18;

impl Capture {
    /// Settles which of two unnamed channels is SCL. Only one way round has transfers.
    pub(super) fn tell_lines_apart(&mut self, unnamed: Error) -> Result {
        match (addresses_in(&self.symbols), self.addresses_if_swapped()) {
            (0, 0) => return Err(unnamed),
            (straight, swapped) if straight >= swapped => {}
            _ => {
                for (_, pins) in &mut self.edges {
                    *pins = pins
                        .with(Pin::Scl, pins.get(Pin::Sda))
                        .with(Pin::Sda, pins.get(Pin::Scl));
                }
                self.symbols = frames::symbols(&self.edges, BUS).0;
                self.channels.swap(0, 1);
                (self.channels[0].0, self.channels[1].0) = (Pin::Scl, Pin::Sda);
            }
        }
        self.notes
            .push("no channel is named SCL or SDA, so the traffic has told them apart".into());
        Ok(())
    }

    fn addresses_if_swapped(&self) -> usize {
        addresses_in(&frames::symbols(&self.edges, [Pin::Sda, Pin::Scl]).0)
    }

    /// Why the edges may not be the bus as it was.
    pub(super) fn doubts(&self) -> impl Iterator<Item = String> + use<> {
        let (frames, sample) = (self.frames(), self.sample_rate.period);
        let late = late_start(&frames);
        // The first clocks have lost their START to the trigger, unless the bus was seen idle.
        let is_idle = BUS.iter().all(|&pin| self.edges[0].1.is_high(pin))
            && self
                .symbols
                .first()
                .is_some_and(|it| it.0 > self.edges[0].0 + sample * 3);
        let sampled = &frames[usize::from(late.is_some() && !is_idle)..];
        let lost = undersampled(&self.symbols, sampled, sample, self.end);
        let lost = lost.filter(|_| !self.is_decoded).map(|time| {
            format!(
                "the sample rate is too low to show START and STOP: with {sample:.1} between \
                 samples, the transfer at {:.3} ms seems to have lost an edge, so the bytes may \
                 not be those that were sent",
                self.recorded_time(time).as_secs_f64() * 1e3
            )
        });
        lost.into_iter().chain(late)
    }

    /// The error of a capture in which no address is called, with the likely cause.
    pub(crate) fn no_traffic(&self) -> Error {
        let (scl, sda) = (&self.channels[0].1, &self.channels[1].1);
        let mut cause = format!(
            "there is no I²C traffic with SCL on {scl} and SDA on {sda}, so there is nothing to check"
        );
        if self.addresses_if_swapped() > 0 {
            cause += &format!("\n  SCL and SDA look swapped: try `--scl '{sda}' --sda '{scl}'`");
        } else if let Some(period) = too_fast(&self.edges) {
            cause += &format!(
                "\n  the bus is too fast: SCL's period is {period}, and the cores need 2.5us. \
                 Check the file's unit of time"
            );
        } else {
            let violations = self.violations(Mode::Fast);
            let remarks = self.notes.iter().chain(&self.warnings).cloned();
            for remark in remarks.chain(violations.iter().map(ToString::to_string)) {
                cause += &format!("\n  {remark}");
            }
        }
        let sample = self.sample_rate.period;
        if sample > SHORTEST && self.edges.len() > EDGES_OF_A_BYTE && !self.is_decoded {
            cause += &format!("\n  with {sample:.1} between samples, the rate may be too low");
        }
        self.error(cause)
    }
}

fn addresses_in(symbols: &[(Time, Symbol)]) -> usize {
    frames::read(symbols)
        .iter()
        .filter_map(Frame::address)
        .count()
}

/// A recording that was triggered on a START, or begun later, has lost that transfer.
fn late_start(frames: &[Frame]) -> Option<String> {
    let first = frames.first().filter(|frame| frame.start.is_none())?;
    let clocks = first.whole_cells().len();
    // One is SCL coming up with the supply.
    (clocks > 1).then(|| {
        format!(
            "{clocks} clocks came before the first START, and the core ignores them: if the \
             recording began inside a transfer, record again with some time before the trigger"
        )
    })
}

/// The start of the first transfer that seems to have lost a START, a STOP or a clock between two
/// samples, in a recording that lasts until `end`.
///
/// A sound recording may have edges only a sample apart, and a fine one may show a broken transfer.
/// It takes both to cast doubt.
fn undersampled(
    symbols: &[(Time, Symbol)],
    frames: &[Frame],
    sample: Time,
    end: Time,
) -> Option<Time> {
    let is_tight = |pair: &[(Time, Symbol)]| match pair[0].1 {
        Symbol::Fall | Symbol::Data => pair[1].0 == pair[0].0,
        _ => (pair[1].0 - pair[0].0) * 2 < sample * 3,
    };
    if sample <= SHORTEST || !symbols.windows(2).any(is_tight) {
        return None;
    }
    let ends_high = matches!(symbols.last(), Some((_, Symbol::Rise { .. })));
    // At two samples a clock, a clock that is lost leaves a gap of four inside a byte.
    let skips_clock = |byte: &[Cell]| {
        let periods = || {
            byte.windows(2)
                .map(|pair| (pair[1].rise - pair[0].rise) * 2)
        };
        periods().any(|it| it < sample * 5) && periods().any(|it| it > sample * 7)
    };
    let is_broken = |frame: &&Frame| match (frame.start, frame.whole_cells()) {
        // A controller clears the bus with clocks alone, and SDA high.
        (None, cells) => cells.len() > 1 && cells.iter().any(|cell| !cell.level),
        (_, cells) if cells.chunks(9).any(skips_clock) => true,
        (_, cells) if frame.is_ended => cells.len() % 9 != 0,
        (_, [.., before, last]) => ends_high && end - last.rise > (last.rise - before.rise) * 2,
        _ => false,
    };
    frames.iter().find(is_broken).map(Frame::begins)
}

/// SCL's usual period, spikes and all, if the cores cannot follow it.
fn too_fast(edges: &[(Time, Inputs)]) -> Option<Time> {
    let is_rise = |pair: &&[(Time, Inputs)]| pair[1].1.get(Pin::Scl) > pair[0].1.get(Pin::Scl);
    let rises = Vec::from_iter(edges.windows(2).filter(is_rise).map(|pair| pair[1].0));
    let mut periods = Vec::from_iter(rises.windows(2).map(|pair| pair[1] - pair[0]));
    periods.sort_unstable();
    let usual = *periods.get(periods.len() / 2)?;
    (periods.len() >= 8 && usual < SHORTEST * 3).then_some(usual)
}
