//! The synchronisers: of reset, and of every input but the bus.

use crate::{Inputs, Pin, bus::BUS_PINS};

/// What the core sees in place of the inputs from before it left reset.
pub(crate) const UNSEEN: Inputs = Inputs(0)
    .with(Pin::SupplyOk, 1)
    .with(Pin::Freq1, 2)
    .with(Pin::Freq2, 2);

/// The pins that take other paths.
const BYPASS: u32 = Pin::ResetN.mask() | BUS_PINS;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Synchroniser {
    /// Clock edges still to be ignored after `rst_ni` was low.
    pub reset_edges: u8,
    first: Inputs,
    /// The inputs of two cycles ago.
    pub seen: Inputs,
}

impl Synchroniser {
    /// The state in a cycle with `rst_ni` low. Its edge is lost, and those of the next two.
    pub const RESET: Self = Self {
        reset_edges: 3,
        first: UNSEEN,
        seen: UNSEEN,
    };

    #[inline]
    pub fn clock(&mut self, pins: Inputs) {
        self.seen = self.first;
        self.first = Inputs(pins.0 & !BYPASS);
    }

    #[inline]
    pub fn is_settled(&self, pins: Inputs) -> bool {
        self.reset_edges == 0 && self.seen == self.first && self.first.0 == pins.0 & !BYPASS
    }
}
