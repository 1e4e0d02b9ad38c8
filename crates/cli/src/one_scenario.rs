//! Picks one chip's scenario from a file.

use std::path::Path;

use anyhow::{Result, bail};
use lm12xx_bench::Scenario;
use lm12xx_model::Part;

/// Of one file's scenarios, those for `chip`. A variant takes its chip's, if it has none of its own.
pub fn choose(scenarios: Vec<Scenario>, chip: Option<Part>) -> Vec<Scenario> {
    let Some(chip) = chip else { return scenarios };
    let own = scenarios.iter().filter(|scenario| scenario.part() == chip);
    Vec::from_iter(own.chain(&scenarios).find_map(|scenario| scenario.on(chip)))
}

/// The scenario at `path`. If the file is for several chips, `chip` must choose one.
pub fn load(path: &Path, chip: Option<Part>) -> Result<Scenario> {
    let scenarios = Scenario::load(path)?;
    let chips = Vec::from_iter(scenarios.iter().map(|scenario| scenario.part().name()));
    let (name, chips) = (path.display(), chips.join(" and "));
    let mut scenarios = choose(scenarios, chip);
    match (scenarios.len(), chip) {
        (1, _) => Ok(scenarios.remove(0)),
        (_, Some(chip)) => bail!("{name} is for the {chips}, not the {chip}"),
        (_, None) => bail!("{name} is for the {chips}: choose one with --chip"),
    }
}
