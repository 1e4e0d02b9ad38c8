//! The picture of the registers that the bytes on the bus give, bit by bit known or not.

use lm12xx_bench::Progress;
use lm12xx_model::{Chip, Outputs, Port};

use super::facts::{self, Bit, Fact};
use super::moment::{Level, Moment};
use super::rule::Rule;

/// A byte of which only some bits may be known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Partial {
    pub value: u8,
    pub known: u8,
}

impl Partial {
    pub const fn exactly(value: u8) -> Self {
        Self { value, known: 0xFF }
    }

    pub const UNKNOWN: Self = Self { value: 0, known: 0 };

    pub fn bit(self, bit: u8) -> Level {
        (self.known >> bit & 1 == 1).then_some(self.value >> bit & 1 == 1)
    }

    pub fn whole(self) -> Option<u8> {
        (self.known == 0xFF).then_some(self.value)
    }

    pub fn allows(self, value: u8) -> bool {
        (self.value ^ value) & self.known == 0
    }

    /// What is known of a byte that is either this or `other`.
    pub fn or(self, other: Self) -> Self {
        let known = self.known & other.known & !(self.value ^ other.value);
        Self { known, ..self }
    }
}

/// A change that the bus has made, and that the core has a little time to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    Write(u8, u8),
    Reset,
}

pub(super) struct Registers {
    chip: Chip,
    bytes: [Partial; 256],
    stored: [u8; 256],
    /// The bits that it changes are unknown until its cycle.
    change: Option<(Change, u64)>,
    /// Each port that shows a register directly, with its lowest bit there.
    ports: Vec<(Port, Bit)>,
    /// What those ports must show, and which of their bits are known; `None` if out of date.
    shown: Option<(Outputs, Outputs)>,
}

impl Registers {
    pub fn new(chip: Chip) -> Self {
        let (mut stored, mut ports) = ([0; 256], Vec::new());
        for Fact(address, _, _, bits, outputs) in facts::registers(chip) {
            stored[usize::from(*address)] = *bits;
            for &(name, lsb) in *outputs {
                if chip != Chip::Lm1262 || !matches!(name, "contrast_o" | "dac4_o") {
                    let port = chip.output(name).expect("the chip has every listed port");
                    ports.push((port, Bit(*address, lsb)));
                }
            }
        }
        let mut registers = Self {
            chip,
            bytes: [Partial::exactly(0); 256],
            stored,
            change: None,
            ports,
            shown: None,
        };
        registers.forget();
        registers
    }

    pub fn byte(&self, address: u8) -> Partial {
        self.bytes[usize::from(address)]
    }

    pub fn bit(&self, Bit(address, bit): Bit) -> Level {
        self.byte(address).bit(bit)
    }

    pub fn change(&self) -> Option<Change> {
        self.change.map(|(change, _)| change)
    }

    /// Whether the ports have to be judged anew.
    pub fn is_stale(&self) -> bool {
        self.shown.is_none()
    }

    pub fn name(&self, address: u8) -> String {
        let fact = facts::registers(self.chip).find(|fact| fact.0 == address);
        fact.map_or_else(|| format!("0x{address:02X}"), |fact| fact.1.into())
    }

    /// Starts a change that must show from `cycle`.
    pub fn begin(&mut self, change: Change, cycle: u64) {
        self.apply(change, Partial::or);
        self.change = Some((change, cycle));
    }

    /// Takes a register's value from a read of it.
    pub fn learn(&mut self, address: u8, value: u8) {
        if self.byte(address).whole().is_none() {
            self.apply(Change::Write(address, value), |_, new| new);
        }
    }

    pub fn forget(&mut self) {
        for fact in facts::registers(self.chip) {
            let known = !fact.3;
            self.bytes[usize::from(fact.0)] = Partial { value: 0, known };
        }
        (self.change, self.shown) = (None, None);
    }

    /// Brings the picture up to `cycle`, and gives the cycle in which it next changes.
    pub fn settle(&mut self, cycle: u64) -> u64 {
        if let Some((change, _)) = self.change.take_if(|(_, due)| *due <= cycle) {
            self.apply(change, |_, new| new);
        }
        if self.shown.is_none() {
            let (mut value, mut known) = (Outputs::default(), Outputs::default());
            for &(port, Bit(address, lsb)) in &self.ports {
                let place = |bits: u8| u64::from(field(bits, lsb, port)) << (port.lsb % 64);
                value.0[port.lsb / 64] |= place(self.byte(address).value);
                known.0[port.lsb / 64] |= place(self.byte(address).known);
            }
            self.shown = Some((value, known));
        }
        self.change.map_or(u64::MAX, |(_, due)| due)
    }

    pub fn check_ports(&self, now: &Moment) -> Progress {
        let (value, known) = self.shown.unwrap_or_default();
        if (0..4).all(|word| (now.outputs.0[word] ^ value.0[word]) & known.0[word] == 0) {
            return Ok(());
        }
        self.ports.iter().try_for_each(|&(port, Bit(address, _))| {
            let (found, owed, known) = (now.outputs.get(port), value.get(port), known.get(port));
            now.require(Rule::REGISTER_OUTPUTS, (found ^ owed) & known == 0, || {
                let (name, owed) = (self.name(address), owed & known | found & !known);
                format!(
                    "{} is 0x{found:02X} where {name} gives 0x{owed:02X}",
                    port.name
                )
            })
        })
    }

    fn apply(&mut self, change: Change, mix: fn(Partial, Partial) -> Partial) {
        let mut put = |address: u8, value: u8| {
            let byte = &mut self.bytes[usize::from(address)];
            *byte = mix(
                *byte,
                Partial::exactly(value & self.stored[usize::from(address)]),
            );
        };
        match change {
            Change::Write(address, value) => put(address, value),
            Change::Reset => facts::registers(self.chip).for_each(|fact| put(fact.0, fact.2)),
        }
        self.shown = None;
    }
}

fn field(byte: u8, lsb: u8, port: Port) -> u8 {
    byte >> lsb & 0xFF >> (8 - port.width)
}
