//! A model on a bus, with short ways to poke it.

use embedded_hal::i2c::I2c;
use lm12xx_model::{Controller, Core, Model, Part, Pin, Speed};
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1262),
        failure_persistence: None,
        ..Config::default()
    }
}

pub struct Rig(pub Controller<Model>);

impl Rig {
    /// Out of reset, with the bus idle.
    pub fn new(part: impl Into<Part>) -> Self {
        let mut rig = Self(Controller::new(Model::new(part), Speed::Fast));
        rig.wait(20);
        rig
    }

    fn part(&self) -> Part {
        self.0.core().part()
    }

    /// The pointer, then the data.
    pub fn write(&mut self, bytes: &[u8]) {
        self.0.write(self.part().address(), bytes).unwrap();
    }

    pub fn read_on(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.0.read(self.part().address(), &mut bytes).unwrap();
        bytes
    }

    pub fn read(&mut self, pointer: u8, count: usize) -> Vec<u8> {
        self.write(&[pointer]);
        self.read_on(count)
    }

    pub fn set(&mut self, pin: Pin, value: u8) -> &mut Self {
        self.0.set(pin, value);
        self
    }

    pub fn wait(&mut self, cycles: u64) -> &mut Self {
        self.0.wait(cycles).unwrap();
        self
    }

    pub fn output(&self, name: &str) -> u8 {
        let port = self.part().output(name).unwrap();
        self.0.core().outputs().get(port)
    }

    pub fn probe(&self, name: &str) -> i32 {
        let index = Model::probes(self.part())
            .iter()
            .position(|p| p.name == name);
        self.0.core().probe_values()[index.unwrap()]
    }

    /// Cycles from the next one until the output changes, if it does within `limit`.
    pub fn latency_within(&mut self, name: &str, limit: u64) -> Option<u64> {
        let before = self.output(name);
        (0..limit).find(|_| self.wait(1).output(name) != before)
    }

    pub fn latency(&mut self, name: &str) -> Option<u64> {
        self.latency_within(name, 100)
    }
}
