//! Random choices that are the same on every machine: integers only, from ChaCha.

use std::ops::RangeInclusive;

use lm12xx_bench::Time;
use lm12xx_model::Part;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub(super) struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(part: Part, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(part.index() as u64 + 1);
        Self(random)
    }

    pub fn range(&mut self, range: RangeInclusive<u64>) -> u64 {
        range.start() + self.0.next_u64() % (range.end() - range.start() + 1)
    }

    pub fn below(&mut self, count: u64) -> u64 {
        self.range(0..=count - 1)
    }

    /// As `range`, but half the time one of its ends.
    pub fn corner(&mut self, range: RangeInclusive<u64>) -> u64 {
        match self.below(4) {
            0 => *range.start(),
            1 => *range.end(),
            _ => self.range(range),
        }
    }

    pub fn one_in(&mut self, count: u64) -> bool {
        self.below(count) == 0
    }

    pub fn flip(&mut self) -> bool {
        self.one_in(2)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }

    pub fn ns(&mut self, range: RangeInclusive<u64>) -> Time {
        Time::from_ns(self.range(range))
    }

    pub fn cycles(&mut self, range: RangeInclusive<u64>) -> Time {
        Time::from_cycles(self.range(range))
    }

    /// A byte, often one of those at which logic goes wrong.
    pub fn byte(&mut self) -> u8 {
        match self.below(8) {
            0 => self.pick(&[0x00, 0xFF, 0x7F, 0x80]),
            1 => 1 << self.below(8),
            _ => self.below(256) as u8,
        }
    }

    pub fn bytes(&mut self, count: RangeInclusive<u64>) -> Vec<u8> {
        (0..self.range(count)).map(|_| self.byte()).collect()
    }

    pub fn bits(&mut self, count: u64) -> Vec<bool> {
        (0..count).map(|_| self.flip()).collect()
    }
}
