//! Draws `clk_i`. Its stamps and edges are most of a waveform, and repeat every microsecond but
//! for their leading digits, so they are copied from one microsecond's text.

use std::io::Write;

use lm12xx_model::CLOCK_HZ;
use vcd::IdCode;

const EDGES_PER_US: u64 = 2 * CLOCK_HZ / 1_000_000;

pub(super) struct Clock {
    code: IdCode,
    /// The next edge to draw. Even ones rise.
    edge: u64,
    microsecond: u64,
    text: Vec<u8>,
}

/// The edge's time, to the nearest nanosecond.
fn nanoseconds(edge: u64) -> u64 {
    (edge * 1000 + EDGES_PER_US / 2) / EDGES_PER_US
}

impl Clock {
    pub fn new(code: IdCode, first_cycle: u64) -> Self {
        Self {
            code,
            edge: first_cycle * 2,
            microsecond: 0,
            text: Vec::new(),
        }
    }

    /// Adds some of the edges up to `ns` to `out`, and gives the last one's stamp. `None` when none is left.
    #[inline]
    pub fn draw(&mut self, ns: u64, out: &mut Vec<u8>) -> Option<u64> {
        let (first, microsecond) = (self.edge, self.edge / EDGES_PER_US);
        let due = (ns * EDGES_PER_US + EDGES_PER_US / 2 - 1) / 1000 + 1;
        let end = due.min((microsecond + 1) * EDGES_PER_US);
        if end <= first {
            return None;
        }
        if microsecond == 0 {
            // These stamps differ in length.
            (first..end).for_each(|edge| write_edge(self.code, edge, out));
        } else {
            self.turn_to(microsecond);
            let stride = self.text.len() / EDGES_PER_US as usize;
            let at = |edge: u64| (edge - microsecond * EDGES_PER_US) as usize * stride;
            out.extend_from_slice(&self.text[at(first)..at(end)]);
        }
        self.edge = end;
        Some(nanoseconds(end - 1))
    }

    #[inline]
    fn turn_to(&mut self, microsecond: u64) {
        if std::mem::replace(&mut self.microsecond, microsecond) == microsecond {
            return;
        }
        let mut digits = itoa::Buffer::new();
        let digits = digits.format(microsecond).as_bytes();
        if self.text.get(digits.len() + 4) != Some(&b'\n') {
            self.text.clear();
            let edges = microsecond * EDGES_PER_US..(microsecond + 1) * EDGES_PER_US;
            return edges.for_each(|edge| write_edge(self.code, edge, &mut self.text));
        }
        let stride = self.text.len() / EDGES_PER_US as usize;
        for (place, &digit) in (1..).zip(digits) {
            if self.text[place] != digit {
                let lines = self.text.chunks_exact_mut(stride);
                lines.for_each(|line| line[place] = digit);
            }
        }
    }
}

#[cold]
fn write_edge(code: IdCode, edge: u64, out: &mut Vec<u8>) {
    _ = writeln!(out, "#{}\n{}{code}", nanoseconds(edge), 1 - edge % 2);
}
