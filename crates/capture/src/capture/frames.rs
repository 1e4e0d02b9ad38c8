//! A recording's clock pulses, grouped from one START or STOP to the next.

use lm12xx_bench::{LineDecoder, Symbol, Time};
use lm12xx_model::{Inputs, Pin};

/// One clock pulse, from the fall before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    /// When SDA may change hands: at its first edge while SCL is low, else at the fall.
    pub handover: Time,
    pub rise: Time,
    /// SDA at the rise.
    pub level: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Frame {
    /// Clocks after a STOP, or before the first START, have none.
    pub start: Option<Time>,
    pub cells: Vec<Cell>,
    pub stop: Option<Time>,
    /// Whether a START or STOP ended it. That came in the last cell, which is then no whole bit.
    pub is_ended: bool,
}

impl Frame {
    pub fn whole_cells(&self) -> &[Cell] {
        &self.cells[..self.cells.len().saturating_sub(self.is_ended.into())]
    }

    /// The 7-bit address, and whether it is a read.
    pub fn address(&self) -> Option<(u8, bool)> {
        let byte = Cell::byte(self.start.and(self.whole_cells().get(..8))?);
        Some((byte >> 1, byte & 1 == 1))
    }

    pub fn begins(&self) -> Time {
        let first = self.cells.first().map(|cell| cell.handover);
        self.start.or(first).unwrap_or_default()
    }
}

impl Cell {
    /// The levels of up to eight cells as a number.
    pub fn byte(cells: &[Self]) -> u8 {
        let bits = cells.iter().take(8);
        bits.fold(0, |byte, cell| byte << 1 | u8::from(cell.level))
    }
}

/// The symbols in order of time, and the number of spikes left out. `clock` and `data` are the pins
/// that are taken as SCL and SDA.
pub(super) fn symbols(
    edges: &[(Time, Inputs)],
    [clock, data]: [Pin; 2],
) -> (Vec<(Time, Symbol)>, usize) {
    let (first, end) = (edges[0].1, (Time::NEVER, edges[edges.len() - 1].1));
    let mut lines = LineDecoder::new(first.is_high(clock), first.is_high(data));
    let mut symbols = Vec::with_capacity(edges.len());
    for &(now, pins) in edges.iter().chain([&end]) {
        let mut keep = |at, symbol| symbols.push((at, symbol));
        lines.feed(now, pins.is_high(clock), pins.is_high(data), &mut keep);
    }
    (symbols, lines.spikes())
}

pub(super) fn read(symbols: &[(Time, Symbol)]) -> Vec<Frame> {
    let (mut frames, mut frame) = (Vec::new(), Frame::default());
    let (mut fall, mut first_edge) = (Time::ZERO, None);
    for &(at, symbol) in symbols {
        match symbol {
            Symbol::Fall => (fall, first_edge) = (at, None),
            Symbol::Data => _ = first_edge.get_or_insert(at),
            Symbol::Rise { sda } => frame.cells.push(Cell {
                handover: first_edge.unwrap_or(fall),
                rise: at,
                level: sda,
            }),
            Symbol::Start | Symbol::Stop => {
                frame.is_ended = true;
                frame.stop = (symbol == Symbol::Stop).then_some(at);
                frames.push(std::mem::take(&mut frame));
                frame.start = (symbol == Symbol::Start).then_some(at);
            }
        }
    }
    frames.push(frame);
    frames.retain(|frame| frame.start.is_some() || !frame.cells.is_empty());
    frames
}
