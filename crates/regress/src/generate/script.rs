//! A test while it is being written, and the small steps that every theme uses.

use lm12xx_bench::{BusTiming, Frequency, Pattern, Span, Step, Time};
use lm12xx_model::{Feature, Part, Pin, Register};

use super::dice::Dice;

pub(super) const FAST: BusTiming = BusTiming::new(Frequency::from_hz(400_000));

pub(super) struct Script {
    pub part: Part,
    pub seed: u64,
    pub dice: Dice,
    pub steps: Vec<Step>,
    pub timing: BusTiming,
}

impl Script {
    pub fn new(part: Part, seed: u64) -> Self {
        Self {
            part,
            seed,
            dice: Dice::new(part, seed),
            steps: Vec::new(),
            timing: BusTiming::default(),
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.part.has(feature)
    }

    /// The register that has INCR, and its mask.
    pub fn incr(&self) -> (&'static Register, u8) {
        let mut registers = self.part.registers().iter();
        let found = registers.find_map(|register| Some((register, register.field("INCR")?.mask())));
        found.expect("every chip has INCR")
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    /// Names the rules on which the expectations that follow rest.
    pub fn rests_on(&mut self, rules: &[&'static str]) {
        self.push(Step::Rule(rules.to_vec()));
    }

    pub fn i2c(&mut self, timing: BusTiming) {
        self.timing = timing;
        self.push(Step::I2c(timing));
    }

    pub fn address_of(&self, name: &str) -> u8 {
        let register = self.part.register_named(name);
        register
            .expect("themes name their chip's registers")
            .address
    }

    pub fn write(&mut self, name: &str, value: u8) {
        self.write_at(self.address_of(name), vec![value]);
    }

    pub fn write_any(&mut self, name: &str) {
        let value = self.dice.byte();
        self.write(name, value);
    }

    pub fn write_at(&mut self, pointer: u8, data: Vec<u8>) {
        self.push(Step::Write { pointer, data });
    }

    pub fn read(&mut self, name: &str) {
        self.read_at(Some(self.address_of(name)), 1);
    }

    /// The pin checkers know what a read must give, so it expects nothing itself.
    pub fn read_at(&mut self, pointer: Option<u8>, count: u64) {
        self.push(Step::Read {
            pointer,
            count: count as usize,
            expect: Vec::new(),
        });
    }

    pub fn send(&mut self, byte: u8) {
        self.push(Step::Send { byte, ack: None });
    }

    pub fn recv(&mut self, ack: bool) {
        let expect = Pattern::ANY;
        self.push(Step::Recv { expect, ack });
    }

    pub fn bits(&mut self, bits: Vec<bool>) {
        if !bits.is_empty() {
            let expect = Vec::new();
            self.push(Step::Bits { bits, expect });
        }
    }

    /// START and the chip's address.
    pub fn open(&mut self, read: bool) {
        self.push(Step::Start);
        self.send(self.part.address() << 1 | u8::from(read));
    }

    pub fn set(&mut self, pin: Pin, value: impl Into<u8>) {
        let (value, after) = (value.into(), None);
        self.push(Step::Set { pin, value, after });
    }

    pub fn set_after(&mut self, pin: Pin, value: impl Into<u8>, after: Time) {
        let (value, after) = (value.into(), Some(after));
        self.push(Step::Set { pin, value, after });
    }

    pub fn glitch(&mut self, pin: Pin, width: Time, after: Option<Time>) {
        self.push(Step::Glitch { pin, width, after });
    }

    pub fn wait(&mut self, time: Time) {
        self.push(Step::Wait(Span::Time(time)));
    }

    pub fn wait_ns(&mut self, range: std::ops::RangeInclusive<u64>) {
        let time = self.dice.ns(range);
        self.wait(time);
    }

    pub fn wait_lines(&mut self, range: std::ops::RangeInclusive<u64>) {
        let lines = self.dice.range(range.start() * 1000..=range.end() * 1000);
        self.push(Step::Wait(Span::MilliLines(lines)));
    }

    /// From the start of a transfer on an idle bus to the fall of SCL that ends its `bits`-th bit.
    pub fn time_to_bit(&self, bits: u64) -> Time {
        let (low, high) = self.timing.low_and_high();
        self.timing.free.unwrap_or(low) / 2
            + self.timing.condition.unwrap_or(high)
            + (low + high) * bits
    }

    /// A delay after which a pin's change meets the data byte of a write that starts now, give or
    /// take what synchronisers and filters add.
    pub fn racing_a_write(&mut self) -> Time {
        self.time_to_bit(26) - Time::from_ns(950) + self.dice.ns(0..=1_500)
    }
}
