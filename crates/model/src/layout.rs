//! Where each register's ports lie in [`Outputs`](crate::Outputs).

use crate::{Chip, Port, Register, register_map};

const BYTES: usize = size_of::<crate::Outputs>();

/// A chip's registers, and the byte of `Outputs` that shows each.
pub(crate) struct Layout {
    pub registers: &'static [Register],
    /// By address. 0, which is the flags' byte, stands for a register without a port.
    bytes: [u8; 256],
}

impl Layout {
    pub const fn of(chip: Chip) -> &'static Self {
        use register_map::*;
        const FINE: &[Port] = &[Port::HDRIVE_FINE];
        match chip {
            Chip::Lm1262 => &const { Self::new(LM1262, &[(0x00, 0x0B), (0x0F, 0x0F)], &[]) },
            Chip::Lm1269 => &const { Self::new(LM1269, &[(0x00, 0x0A), (0x0F, 0x0F)], &[]) },
            Chip::Lm1229 => &const { Self::new(LM1229, &[(0x00, 0x0C), (0x40, 0x51)], FINE) },
        }
    }

    /// The addresses in the ranges `fixed` take bytes 1, 2 and so on, which programs rely on. Any
    /// other register with a port takes the first byte that neither they nor `others` use.
    const fn new(registers: &'static [Register], fixed: &[(u8, u8)], others: &[Port]) -> Self {
        let mut taken = [false; BYTES];
        taken[0] = true;
        let mut others = others;
        while let [port, rest @ ..] = others {
            taken[port.lsb / 8] = true;
            others = rest;
        }
        let mut bytes = [0; 256];
        let mut step = 0;
        while step < 2 * registers.len() {
            let register = &registers[step % registers.len()];
            let byte = match (fixed_byte(fixed, register.address), step < registers.len()) {
                _ if register.shown() == 0 => None,
                (Some(byte), true) => Some(byte),
                (None, false) => Some(first_free(&taken)),
                _ => None,
            };
            if let Some(byte) = byte {
                assert!(byte < BYTES && !taken[byte], "`Outputs` has no free byte");
                taken[byte] = true;
                bytes[register.address as usize] = byte as u8;
            }
            step += 1;
        }
        Self { registers, bytes }
    }

    /// The byte that shows the register at `address`, if it has a port.
    #[inline]
    pub const fn byte(&self, address: u8) -> Option<usize> {
        match self.bytes[address as usize] {
            0 => None,
            byte => Some(byte as usize),
        }
    }

    pub fn ports(&self) -> impl Iterator<Item = Port> {
        self.registers.iter().flat_map(move |register| {
            register.fields.iter().filter_map(move |field| {
                Some(Port {
                    name: field.port?,
                    lsb: 8 * self.byte(register.address)? + usize::from(field.lsb),
                    width: field.width.into(),
                })
            })
        })
    }
}

const fn fixed_byte(mut ranges: &[(u8, u8)], address: u8) -> Option<usize> {
    let mut byte = 1;
    while let [(first, last), rest @ ..] = ranges {
        if *first <= address && address <= *last {
            return Some(byte + (address - *first) as usize);
        }
        byte += (*last - *first) as usize + 1;
        ranges = rest;
    }
    None
}

const fn first_free(taken: &[bool]) -> usize {
    let mut byte = 0;
    while byte < taken.len() && taken[byte] {
        byte += 1;
    }
    byte
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_further_register_takes_a_free_byte_and_moves_no_other() {
        let before = Layout::of(Chip::Lm1229);
        let mut registers = before.registers.to_vec();
        for address in [0x0D, 0x52] {
            registers.push(Register {
                address,
                ..registers[0]
            });
        }
        registers.sort_by_key(|register| register.address);
        let fixed = [(0x00, 0x0C), (0x40, 0x51)];
        let after = Layout::new(registers.leak(), &fixed, &[Port::HDRIVE_FINE]);
        for register in before.registers {
            assert_eq!(after.byte(register.address), before.byte(register.address));
        }
        // STATUS and HPOS have no ports, and RESET's byte holds `hdrive_fine_o`.
        assert_eq!([after.byte(0x0D), after.byte(0x52)], [Some(14), Some(15)]);
    }
}
