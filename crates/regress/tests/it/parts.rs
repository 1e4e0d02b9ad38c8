//! A variant takes its chip's scenarios, and keeps its own name in the results.

use lm12xx_bench::Lockstep;
use lm12xx_model::{Chip, Part};
use lm12xx_regress::{Plan, Suite};

use crate::bent::scenario;

#[test]
fn a_variant_takes_its_chips_scenarios_and_its_name_survives_storing() {
    let scenarios = ["lm1229", "lm1229-fine", "lm1269"].map(|name| {
        (
            name.to_owned(),
            scenario(&format!("chip {name} / wait 1us")),
        )
    });
    let suite = Suite::of_parts(&[Part::LM1229, Part::LM1229_FINE], 1, 1, String::new())
        .with_fixed_tests(scenarios.into());
    let names = suite.plan().fixed.iter().map(ToString::to_string);
    assert_eq!(
        Vec::from_iter(names.filter(|name| name.contains("scenario"))),
        [
            "lm1229 scenario lm1229",
            "lm1229-fine scenario lm1229",
            "lm1229-fine scenario lm1229-fine"
        ]
    );

    let stored = serde_json::to_value(suite.plan()).unwrap();
    assert_eq!(
        stored["chips"],
        serde_json::json!(["lm1229", "lm1229-fine"])
    );
    let plan: Plan = serde_json::from_value(stored).unwrap();
    assert_eq!(
        (&plan, &plan.chips[..]),
        (suite.plan(), &[Chip::Lm1229][..])
    );
}

#[test]
#[should_panic(expected = "needs `run_parts`")]
fn a_variant_is_never_run_on_its_chip() {
    let suite = Suite::of_parts(&[Part::LM1229_FINE], 1, 1, String::new());
    suite.run(
        &Default::default(),
        |chip, _| Lockstep::model_only(chip),
        |_| (),
    );
}
