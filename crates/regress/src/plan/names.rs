//! A plan as results files have it: parts go by name, under the keys `chip` and `chips`.

use lm12xx_model::Part;
use serde::{Deserialize, Deserializer, Serializer, de::Error};

use super::{Plan, Test, chips_of};

#[derive(Deserialize)]
pub(super) struct StoredPlan {
    tool: String,
    design: String,
    #[serde(deserialize_with = "parts")]
    chips: Vec<Part>,
    seed: u64,
    tests: u64,
    digest: String,
    fixed: Vec<Test>,
}

#[derive(Deserialize)]
pub(super) struct StoredTest {
    #[serde(deserialize_with = "part")]
    chip: Part,
    name: String,
    seed: u64,
}

impl From<StoredPlan> for Plan {
    fn from(stored: StoredPlan) -> Self {
        Self {
            tool: stored.tool,
            design: stored.design,
            chips: chips_of(&stored.chips),
            parts: stored.chips,
            seed: stored.seed,
            tests: stored.tests,
            digest: stored.digest,
            fixed: stored.fixed,
        }
    }
}

impl From<StoredTest> for Test {
    fn from(stored: StoredTest) -> Self {
        Self::new(stored.chip, stored.name, stored.seed)
    }
}

pub(super) fn of_part<S: Serializer>(part: &Part, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(part.name())
}

pub(super) fn of_parts<S: Serializer>(parts: &[Part], to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(parts.iter().map(|part| part.name()))
}

fn part<'a, D: Deserializer<'a>>(from: D) -> Result<Part, D::Error> {
    String::deserialize(from)?.parse().map_err(Error::custom)
}

fn parts<'a, D: Deserializer<'a>>(from: D) -> Result<Vec<Part>, D::Error> {
    let names = Vec::<String>::deserialize(from)?;
    if names.is_empty() {
        return Err(Error::custom("the list of chips is empty"));
    }
    let parts = names.iter().map(|name| name.parse().map_err(Error::custom));
    parts.collect()
}
