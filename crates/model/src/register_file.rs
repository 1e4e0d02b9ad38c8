//! The registers' contents.

use crate::{
    Chip, Outputs, Register,
    fields::{FieldAt, lm1229, lm1262},
    layout::Layout,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RegisterFile {
    chip: Chip,
    /// What each address reads.
    values: [u8; 256],
    /// The fields that have ports, each at its port.
    pub ports: Outputs,
}

impl RegisterFile {
    pub fn new(chip: Chip) -> Self {
        let mut file = Self {
            chip,
            values: [0; 256],
            ports: Outputs::default(),
        };
        for register in chip.registers() {
            file.store(register, register.reset);
        }
        file
    }

    #[inline]
    pub fn read(&self, address: u8) -> u8 {
        self.values[usize::from(address)]
    }

    #[inline]
    pub fn get(&self, field: FieldAt) -> u8 {
        (self.read(field.address) & field.mask) >> field.mask.trailing_zeros()
    }

    #[inline]
    pub fn is_set(&self, field: FieldAt) -> bool {
        self.get(field) != 0
    }

    /// How far the pointer moves after a data byte. INCR=1 means *no* increment.
    pub fn pointer_step(&self) -> u8 {
        1 - self.get(match self.chip {
            Chip::Lm1262 | Chip::Lm1269 => lm1262::INCR,
            Chip::Lm1229 => lm1229::INCR,
        })
    }

    /// Sets what the LM1229's STATUS reads.
    #[inline]
    pub fn report(&mut self, status: u8) {
        self.values[usize::from(lm1229::HLOCK.address)] = status;
    }

    /// A write from the bus.
    pub fn write(&mut self, address: u8, value: u8) {
        let soft_reset = match self.chip {
            Chip::Lm1262 | Chip::Lm1269 => lm1262::SRST,
            Chip::Lm1229 => lm1229::SRST,
        };
        let resets = address == soft_reset.address && value & soft_reset.mask != 0;
        for register in self.chip.registers() {
            if resets && !register.read_only {
                self.store(register, register.reset);
            } else if register.address == address && !register.read_only {
                return self.store(register, value & register.stored);
            }
        }
    }

    fn store(&mut self, register: &Register, value: u8) {
        self.values[usize::from(register.address)] = value;
        let byte = Layout::of(self.chip).byte(register.address);
        self.ports.set_byte(byte, value & register.shown());
    }
}
