//! Picks the scenario for a command that can take only one chip's.

use std::path::Path;

use anyhow::{Result, bail};
use lm12xx_bench::Scenario;
use lm12xx_model::Chip;

/// The scenario at `path`. If the file is for several chips, `chip` must choose one.
pub fn load(path: &Path, chip: Option<Chip>) -> Result<Scenario> {
    let mut scenarios = Scenario::load(path)?;
    let chips: Vec<_> = scenarios
        .iter()
        .map(|scenario| scenario.chip.name())
        .collect();
    let (name, chips) = (path.display(), chips.join(" and "));
    scenarios.retain(|scenario| chip.is_none_or(|chip| chip == scenario.chip));
    match (scenarios.len(), chip) {
        (1, _) => Ok(scenarios.remove(0)),
        (_, Some(chip)) => bail!("{name} is for the {chips}, not the {chip}"),
        (_, None) => bail!("{name} is for the {chips}: choose one with --chip"),
    }
}
