//! Which tests a regression has, in which order, and which shard runs each.

mod names;

use std::{collections::BTreeSet, fmt, str::FromStr};

use lm12xx_model::{Chip, Part};
use serde::{Deserialize, Serialize};

use names::{StoredPlan, StoredTest};

/// The tests of a whole regression: the fixed ones, then each seed on each part.
///
/// Shards can be merged only if their plans are equal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredPlan")]
#[non_exhaustive]
pub struct Plan {
    /// The version of the tool, which decides what test a seed gives.
    pub tool: String,
    /// Identifies what is simulated: the sides and the RTL.
    pub design: String,
    /// The chips whose datasheets the parts follow, each once.
    #[serde(skip)]
    pub chips: Vec<Chip>,
    /// The parts.
    #[serde(rename = "chips", serialize_with = "names::of_parts")]
    pub parts: Vec<Part>,
    /// The first seed.
    pub seed: u64,
    /// Random tests for each part.
    pub tests: u64,
    /// A hash of the steps of the register tests and scenarios.
    pub digest: String,
    /// The register tests, scenarios and endurance tests.
    pub fixed: Vec<Test>,
}

/// The name of one test.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredTest")]
#[non_exhaustive]
pub struct Test {
    /// The chip whose datasheet its part follows.
    #[serde(skip)]
    pub chip: Chip,
    /// Its part.
    #[serde(rename = "chip", serialize_with = "names::of_part")]
    pub part: Part,
    /// Such as `seed 7`, `registers bit-bash` or `scenario shadow`.
    pub name: String,
    /// The seed of a random test, or the one that a scenario names.
    pub seed: u64,
}

/// One of several equal parts of a plan, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Plan {
    /// The limit of [`tests`](Self::tests).
    pub const MOST_TESTS: u64 = 1_000_000_000;

    /// The number of tests.
    pub fn count(&self) -> u64 {
        let random = self.tests.saturating_mul(self.parts.len() as u64);
        random.saturating_add(self.fixed.len() as u64)
    }

    /// The test at `position`, counted from 0.
    pub fn test(&self, position: u64) -> Test {
        let Some(index) = position.checked_sub(self.fixed.len() as u64) else {
            return self.fixed[position as usize].clone();
        };
        let parts = self.parts.len() as u64;
        let seed = self.seed.wrapping_add(index / parts);
        Test::new(
            self.parts[(index % parts) as usize],
            format!("seed {seed}"),
            seed,
        )
    }

    /// Whether the test at `position` is a random one.
    pub fn is_random(&self, position: u64) -> bool {
        position >= self.fixed.len() as u64
    }
}

pub(crate) fn chips_of(parts: &[Part]) -> Vec<Chip> {
    let mut seen = BTreeSet::new();
    let chips = parts.iter().map(|part| part.chip());
    chips.filter(|&chip| seen.insert(chip)).collect()
}

impl Test {
    pub(crate) fn new(part: Part, name: String, seed: u64) -> Self {
        Self {
            chip: part.chip(),
            part,
            name,
            seed,
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.part, self.name)
    }
}

impl Shard {
    /// The whole plan.
    pub const WHOLE: Self = Self { index: 1, count: 1 };
    const MOST: u64 = 100_000;

    /// Which part this is.
    pub fn index(self) -> u64 {
        self.index
    }

    /// How many parts there are.
    pub fn count(self) -> u64 {
        self.count
    }

    /// How many of the first `tests` tests are this shard's.
    pub fn share(self, tests: u64) -> u64 {
        let rounds = tests / self.count;
        rounds + u64::from(self.position(rounds) < tests)
    }

    /// The position of this shard's `turn`-th test. Each round of tests is dealt from another
    /// shard, since a fixed stride would give one shard all the tests of one chip or theme.
    pub(crate) fn position(self, turn: u64) -> u64 {
        let mixed = turn.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let first = (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32;
        let round = turn.saturating_mul(self.count);
        round.saturating_add((first + self.index - 1) % self.count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some((index.trim().parse().ok()?, count.trim().parse().ok()?))
        });
        match numbers {
            Some((_, count)) if count > Self::MOST => {
                Err(format!("there may be at most {} shards", Self::MOST))
            }
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("a shard is I/N with I from 1 to N, such as 1/4".into()),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}
