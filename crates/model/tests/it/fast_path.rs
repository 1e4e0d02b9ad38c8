//! A long `run` must be nothing more than many short ones.

use embedded_hal::i2c::I2c;
use lm12xx_model::{Chip, Controller, Core, Inputs, Model, Outputs, Pin, ProbeKind, Speed};
use proptest::{collection::vec, prelude::*, sample::Index};

use crate::rig::seeded;

/// Three models, run by `run`, by `run_probed` and cycle by cycle, that must stay alike.
pub struct Triplet {
    plain: Model,
    probed: Model,
    stepped: Model,
}

impl Triplet {
    pub fn new(chip: Chip) -> Self {
        let [plain, probed, stepped] = [chip; 3].map(Model::new);
        Self {
            plain,
            probed,
            stepped,
        }
    }
}

fn view(model: &Model) -> impl PartialEq + std::fmt::Debug + use<> {
    (model.outputs(), model.probe_values())
}

impl Core for Triplet {
    fn run(&mut self, inputs: Inputs, limit: u64) -> u64 {
        let outputs = self.outputs();
        let cycles = self.plain.run(inputs, limit);
        assert!((1..=limit).contains(&cycles));
        let mut left = cycles;
        while left > 0 {
            let before = view(&self.stepped);
            assert_eq!(self.stepped.outputs(), outputs, "`run` passed a change");
            let step = self.probed.run_probed(inputs, left);
            for _ in 0..step {
                assert_eq!(view(&self.stepped), before, "`run_probed` passed a change");
                assert_eq!(self.stepped.run(inputs, 1), 1);
            }
            assert_eq!(view(&self.probed), view(&self.stepped));
            left -= step;
        }
        assert_eq!(view(&self.plain), view(&self.stepped));
        for (probe, value) in Model::probes(self.plain.chip())
            .iter()
            .zip(self.plain.probe_values())
        {
            let range = match probe.kind {
                ProbeKind::Bits(width) => 0..1 << width,
                ProbeKind::Signed(width) => -(1 << (width - 1))..1 << (width - 1),
                ProbeKind::Label(labels) => 0..labels.len() as i32,
            };
            assert!(range.contains(&value), "{} is {value}", probe.name);
        }
        cycles
    }

    fn outputs(&self) -> Outputs {
        self.plain.outputs()
    }
}

#[derive(Clone, Debug)]
enum Step {
    Set(Index, u8, u64),
    Write(Index, u8),
    Read,
}

fn step() -> impl Strategy<Value = Step> {
    let hold = prop_oneof![4 => 0..14u64, 2 => 0..900u64];
    prop_oneof![
        12 => (any::<Index>(), 0..4u8, hold).prop_map(|(pin, to, hold)| Step::Set(pin, to, hold)),
        3 => any::<(Index, u8)>().prop_map(|(register, value)| Step::Write(register, value)),
        1 => Just(Step::Read),
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_run_equals_its_single_cycles(
        chip in proptest::sample::select(&Chip::ALL[..]),
        steps in vec(step(), 1..200),
    ) {
        let mut bus = Controller::new(Triplet::new(chip), Speed::Fast);
        for step in steps {
            // Transfers may fail, since the other steps also tamper with the bus.
            let _ = match step {
                Step::Set(pin, value, hold) => {
                    bus.set(*pin.get(chip.inputs()), value);
                    bus.wait(hold)
                }
                Step::Write(register, value) => {
                    bus.write(chip.address(), &[register.get(chip.registers()).address, value])
                }
                Step::Read => bus.read(chip.address(), &mut [0; 2]),
            };
            bus.set(Pin::ResetN, 1);
        }
    }
}
