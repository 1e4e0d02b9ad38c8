use std::path::Path;
use std::sync::OnceLock;

use lm12xx_bench::{Bench, Lockstep, Observer, Outcome, Scenario};
use lm12xx_model::{Chip, Core, Inputs, Model, Outputs};
use lm12xx_verilator::{Library, Options, Rtl, Source};
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1262),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn scenario(text: &str) -> Scenario {
    Scenario::parse(text).unwrap().remove(0)
}

pub fn on_model(text: &str, observer: impl Observer) -> Outcome {
    let scenario = scenario(text);
    Bench::new(Lockstep::model_only(scenario.part()), observer).play(&scenario)
}

pub fn rtl(chip: Chip, seed: u64) -> Rtl {
    static LIBRARIES: [OnceLock<Library>; 3] = [const { OnceLock::new() }; 3];
    let source = Source::Path(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../rtl"));
    let build = || Library::build(chip, &source, &Options::default()).unwrap();
    LIBRARIES[chip as usize]
        .get_or_init(build)
        .instantiate(seed)
}

/// A model whose outputs go through `fault`, which is given the cycle.
pub struct Faulty<F> {
    model: Model,
    cycles: u64,
    outputs: Outputs,
    fault: F,
}

impl<F> Faulty<F> {
    pub fn new(chip: Chip, fault: F) -> Self {
        Self {
            model: Model::new(chip),
            cycles: 0,
            outputs: Outputs::default(),
            fault,
        }
    }
}

impl<F: FnMut(u64, Outputs) -> Outputs> Core for Faulty<F> {
    fn run(&mut self, inputs: Inputs, limit: u64) -> u64 {
        let mut changes = |_: &u64| {
            self.model.run(inputs, 1);
            let outputs = (self.fault)(self.cycles, self.model.outputs());
            self.cycles += 1;
            std::mem::replace(&mut self.outputs, outputs) != outputs
        };
        (1..=limit).find(&mut changes).unwrap_or(limit)
    }

    fn outputs(&self) -> Outputs {
        self.outputs
    }
}

/// The model with one output bit wrong in one cycle.
pub fn flipped(chip: Chip, bit: usize, cycle: u64) -> Lockstep {
    let fault = move |now, mut outputs: Outputs| {
        outputs.0[bit / 64] ^= u64::from(now == cycle) << (bit % 64);
        outputs
    };
    Lockstep::new(chip, Faulty::new(chip, fault))
}
