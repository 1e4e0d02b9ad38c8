//! The shipped RTL through the bridge.

use std::fs;

use lm12xx_model::{Core, Inputs, Model, Part, Pin};
use lm12xx_verilator::{Library, Source};

use crate::fixture::{options, shipped};

fn in_memory() -> Source {
    let files = fs::read_dir(shipped()).unwrap().map(Result::unwrap);
    let files = files.filter(|file| file.path().is_file()).map(|file| {
        let name = file.file_name().into_string().unwrap();
        (name, fs::read(file.path()).unwrap())
    });
    Source::Memory(files.collect())
}

#[test]
fn each_core_starts_in_reset_and_follows_the_model() {
    for chip in Part::ALL {
        let library = Library::build(chip, &in_memory(), &options()).unwrap();
        assert!(library.has_short_cycle(), "{chip}");
        assert_eq!(library.why_never_skipped(), None);
        for seed in 0..200 {
            let (mut rtl, mut model) = (library.instantiate(seed), Model::new(chip));
            assert_eq!(rtl.outputs(), model.outputs(), "{chip} seed {seed}");
            for step in 0..40_u8 {
                let inputs = Inputs::IDLE
                    .with(Pin::HFlyback, step >> 1)
                    .with(Pin::Clamp, step / 3)
                    .with(Pin::SupplyOk, (step != 20).into())
                    .with(Pin::ResetN, (step != 30).into());
                let cycles = rtl.run(inputs, 7);
                let mut done = 0;
                while done < cycles {
                    done += model.run(inputs, cycles - done);
                }
                assert_eq!(rtl.outputs(), model.outputs(), "{chip} {seed} step {step}");
            }
            assert_eq!(rtl.halted(), None);
        }
    }
}
