//! Turns a file's time stamps into edges on the bench's time.

use lm12xx_bench::{MAX_DURATION, Time};
use lm12xx_model::Inputs;

use super::channels::Wiring;
use super::sample_rate::Spacing;
use crate::error::{Result, refuse};
use crate::trace::{Femtos, Word};

/// The bench's time at the first sample: the core is out of reset by then.
pub(super) const LEAD: Time = Time::from_us(2);
const MAX_EDGES: usize = 50_000_000;

pub(super) struct Reader<'a> {
    wiring: &'a Wiring,
    max_idle: Time,
    first: Option<Femtos>,
    pub edges: Vec<(Time, Inputs)>,
    pub end: Time,
    pub cuts: Vec<(Time, Time)>,
    pub spacing: Spacing,
    /// The pins that have had a level, and those that have lost it since.
    known: u32,
    pub lost: u32,
}

impl<'a> Reader<'a> {
    pub fn new(wiring: &'a Wiring, max_idle: Option<Time>) -> Self {
        Self {
            wiring,
            max_idle: max_idle.unwrap_or(Time::NEVER),
            first: None,
            edges: Vec::new(),
            end: LEAD,
            cuts: Vec::new(),
            spacing: Spacing::default(),
            known: 0,
            lost: 0,
        }
    }

    pub fn take(&mut self, stamp: Femtos, word: Word) -> Result {
        let elapsed = (stamp - *self.first.get_or_insert(stamp) + 500) / 1000;
        let elapsed = Time::from_ps(elapsed.try_into().unwrap_or(u64::MAX));
        let (since, before) = self.edges.last().copied().unwrap_or((LEAD, Inputs::IDLE));
        let left_out = self.cuts.last().map_or(Time::ZERO, |cut| cut.1);
        let unshortened = LEAD + elapsed - left_out;
        self.end = unshortened.min(since + self.max_idle);
        if elapsed == Time::NEVER {
            refuse!("the time stamp is months after the first, past the limit of {MAX_DURATION}");
        }
        if self.end > MAX_DURATION + LEAD {
            refuse!(
                "the capture runs to {elapsed:.1}, past the limit of {MAX_DURATION} of simulated \
                 time: `--max-idle 1ms` shortens its quiet stretches"
            );
        }

        let (pins, unknown) = self.wiring.pins(word, before);
        self.lost |= self.known & unknown;
        self.known |= !unknown;
        if pins == before && !self.edges.is_empty() {
            return Ok(());
        }
        if self.edges.len() == MAX_EDGES {
            refuse!("the capture has more edges than the limit of {MAX_EDGES}");
        }
        if self.end < unshortened {
            self.cuts
                .push((self.end, left_out + unshortened - self.end));
        }
        if !self.edges.is_empty() {
            self.spacing.edge(stamp);
        }
        self.edges.push((self.end, pins));
        Ok(())
    }
}
