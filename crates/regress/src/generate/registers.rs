//! The usual register tests, driven from the register table.

use lm12xx_bench::{Pattern, Scenario, Signal, Step, Time};
use lm12xx_model::{Part, Register};

use super::script::{FAST, Script};

/// Its name, the rule that it rests on, and its steps.
type Test = (&'static str, &'static str, fn(&mut Script));

const TESTS: [Test; 5] = [
    ("reset-values", "reset-values", Script::reset_values),
    ("bit-bash", "register-map", Script::bit_bash),
    ("soft-reset", "soft-reset", Script::soft_reset),
    ("aliasing", "register-map", Script::aliasing),
    ("every-value", "read-data", Script::every_value),
];

/// The register tests of `part`, each with its name.
pub(crate) fn register_tests(part: Part) -> impl Iterator<Item = (&'static str, Scenario)> {
    TESTS.into_iter().map(move |(name, rule, test)| {
        let mut script = Script::new(part, 0);
        script.rests_on(&[rule]);
        script.i2c(FAST);
        test(&mut script);
        (name, Scenario::new(part, 0, script.steps))
    })
}

impl Script {
    fn reset_values(&mut self) {
        self.expect_reset_values("reset-values");
        self.fill(|register| !register.reset);
        self.push(Step::Reset);
        self.expect_reset_values("reset-values");
    }

    fn soft_reset(&mut self) {
        // So that the checkers learn the defaults of a design that has its own.
        self.read_everything();
        self.push(Step::Reset);
        self.fill(|register| !register.reset);
        self.write("RESET", 0xFE);
        for register in self.writable() {
            self.expect_read(register, !register.reset);
        }
        self.write("RESET", 0x01);
        self.expect_reset_values("soft-reset");
    }

    /// A walking 1 and a walking 0 through each register.
    fn bit_bash(&mut self) {
        for register in self.writable() {
            let walk = (0..8).flat_map(|bit| [1 << bit, !(1 << bit)]);
            for value in walk.chain([0xFF, 0x00, register.reset]) {
                self.write_at(register.address, vec![value]);
                self.expect_read(register, value);
                self.expect_ports(register, value);
            }
        }
    }

    /// No write, to any of the 256 addresses, reaches a register but its own.
    fn aliasing(&mut self) {
        // A different value in each register.
        let mark = |register: &Register| register.address.wrapping_mul(0x35) ^ 0x5A;
        self.fill(mark);
        for address in 0..=0xFF {
            if self.part.register(address).is_none_or(|at| at.read_only) {
                self.write_at(address, vec![0xFF]);
                self.write_at(address, vec![0x00]);
            }
            if self.part.register(address).is_none() {
                self.push(Step::Read {
                    pointer: Some(address),
                    count: 1,
                    expect: vec![Pattern::exactly(0)],
                });
            }
        }
        for register in self.writable() {
            self.expect_read(register, mark(register));
        }
    }

    /// Each of the 256 values through each register, in bursts.
    fn every_value(&mut self) {
        let writable: Vec<_> = self.writable().collect();
        let has_incr = |register: &Register| register.field("INCR").is_some();
        let bursts =
            writable.chunk_by(|a, b| a.address + 1 == b.address && !has_incr(a) && !has_incr(b));
        for burst in bursts {
            for round in 0..=0xFF {
                let value = |register: &&Register| register.address.wrapping_mul(0x35) ^ round;
                self.write_at(burst[0].address, burst.iter().map(value).collect());
                let stored = |register| Pattern::exactly(value(register) & register.stored);
                self.push(Step::Read {
                    pointer: Some(burst[0].address),
                    count: burst.len(),
                    expect: burst.iter().map(stored).collect(),
                });
            }
            self.write("RESET", 1);
        }
    }

    fn writable(&self) -> impl Iterator<Item = &'static Register> + use<> {
        let registers = self.part.registers().iter();
        registers.filter(|register| register.stored != 0)
    }

    fn fill(&mut self, value: impl Fn(&Register) -> u8) {
        for register in self.writable() {
            self.write_at(register.address, vec![value(register)]);
        }
    }

    fn expect_reset_values(&mut self, rule: &'static str) {
        self.wait(Time::from_us(1));
        for register in self.part.registers() {
            self.expect_ports(register, register.reset);
        }
        for register in self.part.registers() {
            if register.read_only {
                self.rests_on(&["status-reset", "reserved-bits"]);
            }
            self.expect_read(register, register.reset);
            if register.read_only {
                self.rests_on(&[rule]);
            }
        }
    }

    fn expect_read(&mut self, register: &Register, value: u8) {
        let value = match register.read_only {
            true => register.reset,
            false => value & register.stored,
        };
        self.push(Step::Read {
            pointer: Some(register.address),
            count: 1,
            expect: vec![Pattern::exactly(value)],
        });
    }

    fn expect_ports(&mut self, register: &Register, value: u8) {
        for field in register.fields {
            if let Some(port) = field.port.and_then(|name| self.part.output(name)) {
                self.push(Step::Expect {
                    signal: Signal::Output(port),
                    value: Pattern::exactly(field.value_in(value)),
                    hold: None,
                });
            }
        }
    }
}
