//! What `regress` prints without running anything.

use anyhow::{Result, bail};
use lm12xx_model::Part;
use lm12xx_regress::{Checkers, Coverage, Tier, random_test, random_theme};
use serde_json::json;

use crate::console::say;
use crate::report::Verdict;

pub fn show(chips: &[Part], seed: u64, json: bool) -> Result<Verdict> {
    let &[chip] = chips else {
        bail!("a seed gives each chip another test: name one with --chip");
    };
    let theme = random_theme(chip, seed);
    let text = format!("{}# theme: {theme}", random_test(chip, seed));
    if json {
        let test = json!({"chip": chip.name(), "seed": seed, "theme": theme, "scenario": text});
        say!("{test:#}")?;
    } else {
        say!("{text}")?;
    }
    Ok(Verdict::Pass)
}

pub fn bins(chips: &[Part], tier: Option<Tier>, json: bool) -> Result<Verdict> {
    let named = |&chip| Checkers::names(chip).map(move |name| format!("{chip}.check.{name}"));
    let checkers: Vec<_> = chips.iter().flat_map(named).collect();
    let mut bins = Vec::new();
    for &chip in chips {
        bins.extend(Coverage::names(chip));
        bins.extend(
            tier.iter()
                .flat_map(|&tier| Coverage::endurance_names(chip, tier)),
        );
    }
    if json {
        say!("{:#}", json!({"checkers": checkers, "bins": bins}))?;
    } else {
        say!("{}\n{}", checkers.join("\n"), bins.join("\n"))?;
    }
    Ok(Verdict::Pass)
}
