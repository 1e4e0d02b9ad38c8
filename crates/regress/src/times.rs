//! How long each test took, for the JUnit report.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Tests past this place in the plan are not timed, so that a long run needs no more memory.
const MOST_TIMED: u64 = 100_000;

/// Microseconds by position in the plan. Times do not make two results differ.
#[derive(Clone, Debug, Default, Eq, Serialize, Deserialize)]
pub(crate) struct Times(BTreeMap<u64, u64>);

impl PartialEq for Times {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Times {
    pub fn note(&mut self, position: u64, took: Duration) {
        if position < MOST_TIMED {
            self.0.insert(position, took.as_micros() as u64);
        }
    }

    pub fn of(&self, position: u64) -> Option<Duration> {
        self.0.get(&position).copied().map(Duration::from_micros)
    }

    pub fn merge(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}
