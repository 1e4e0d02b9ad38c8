//! Builds and runs the bare C++ loop of `testbench/speed/bare.cpp`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use crate::stimulus::Stimulus;
use crate::{project, succeed};

/// Verilator's own advice for a fast model, with -O2 in place of its default of -Os.
const FLAGS: &str = "--cc --exe --build -j 2 -O3 --x-assign fast --x-initial fast --prefix Vcore \
                     -MAKEFLAGS OPT_FAST=-O2 -MAKEFLAGS OPT_GLOBAL=-O2 -Mdir . -o bare";

pub struct Baseline {
    folder: PathBuf,
    last_contrast: u8,
}

impl Baseline {
    pub fn build(stimulus: &Stimulus, folder: &Path) -> Self {
        let chip = stimulus.scenario.chip;
        let apply = chip.inputs().iter().map(|pin| {
            let (name, mask, lsb) = (pin.name(), pin.mask(), pin.lsb());
            format!("core.{name} = (run.inputs & {mask}) >> {lsb};\n")
        });
        fs::write(folder.join("apply_inputs.h"), String::from_iter(apply)).expect("a header");
        let words = (stimulus.runs.iter()).flat_map(|&(inputs, cycles)| [inputs.0, cycles as u32]);
        let bytes = Vec::from_iter(words.flat_map(u32::to_ne_bytes));
        fs::write(folder.join("stimulus"), bytes).expect("the stimulus");
        succeed(
            Command::new(env::var_os("LM12XX_VERILATOR").unwrap_or("verilator".into()))
                .current_dir(folder)
                .args(FLAGS.split_whitespace())
                .args(["--top-module", &format!("{chip}_core"), "-F"])
                .arg(project(&format!("rtl/{chip}.f")))
                .arg(project("testbench/speed/bare.cpp")),
        );
        let contrast = chip.output("contrast_o").expect("a port of every chip");
        Self {
            folder: folder.to_owned(),
            last_contrast: stimulus.last_outputs.get(contrast),
        }
    }

    /// The time of the loop alone, without the start of its process.
    pub fn time(&self, repeats: u64) -> Duration {
        let output = succeed(
            Command::new(self.folder.join("bare"))
                .arg(self.folder.join("stimulus"))
                .arg(repeats.to_string()),
        );
        let text = String::from_utf8_lossy(&output.stdout);
        let (seconds, contrast) = text.trim().split_once(' ').expect("two numbers");
        assert_eq!(contrast.parse(), Ok(self.last_contrast));
        Duration::from_secs_f64(seconds.parse().expect("seconds"))
    }
}
