//! The busy scenario of a chip, and the pin values that it gives.

use std::path::PathBuf;

use lm12xx_bench::{Bench, Lockstep, Observer, Progress, Sample, Scenario};
use lm12xx_model::{Chip, Inputs, Outputs};

pub struct Stimulus {
    pub path: PathBuf,
    pub scenario: Scenario,
    pub cycles: u64,
    /// The inputs, and the cycles for which they hold.
    pub runs: Vec<(Inputs, u64)>,
    pub last_outputs: Outputs,
}

/// The cycles in which the inputs changed.
struct Changes(Vec<(Inputs, u64)>);

impl Observer for Changes {
    fn sample(&mut self, sample: &Sample) -> Progress {
        if self.0.last().is_none_or(|last| last.0 != sample.inputs) {
            self.0.push((sample.inputs, sample.cycle));
        }
        Ok(())
    }
}

impl Stimulus {
    pub fn load(chip: Chip) -> Self {
        let path = crate::project(&format!("testbench/speed/{chip}.scn"));
        let scenario = Scenario::load(&path).expect("the stimulus").remove(0);
        let mut bench = Bench::new(Lockstep::model_only(chip), Changes(Vec::new()));
        let (cycles, last_outputs) = (bench.play(&scenario).cycles, bench.outputs());
        let changes = &bench.observer().0;
        let ends = changes.iter().skip(1).map(|next| next.1).chain([cycles]);
        let runs = changes.iter().zip(ends);
        Self {
            path,
            scenario,
            cycles,
            runs: runs
                .map(|(&(pins, start), end)| (pins, end - start))
                .collect(),
            last_outputs,
        }
    }
}
