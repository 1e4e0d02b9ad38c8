//! Bytes that are known only in part.

use super::level::Level;

/// A byte of which only some bits may be known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Partial {
    pub value: u8,
    pub known: u8,
}

impl Partial {
    pub const fn exactly(value: u8) -> Self {
        Self { value, known: 0xFF }
    }

    pub const UNKNOWN: Self = Self { value: 0, known: 0 };

    pub fn bit(self, bit: u8) -> Level {
        (self.known >> bit & 1 == 1).then_some(self.value >> bit & 1 == 1)
    }

    pub fn whole(self) -> Option<u8> {
        (self.known == 0xFF).then_some(self.value)
    }

    pub fn allows(self, value: u8) -> bool {
        (self.value ^ value) & self.known == 0
    }

    /// What is known of a byte that is either this or `other`.
    pub fn or(self, other: Self) -> Self {
        let known = self.known & other.known & !(self.value ^ other.value);
        Self { known, ..self }
    }
}
