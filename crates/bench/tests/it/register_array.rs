//! Random transfers on model and RTL against a plain array of bytes.

use lm12xx_bench::{Bench, BusTiming, Frequency, Lockstep, Pattern, Scenario, Step};
use lm12xx_model::Chip;
use proptest::prelude::*;

use crate::common::{rtl, seeded};

/// Typed in from the datasheets, not taken from the model's table.
struct Array {
    bytes: [u8; 256],
    reset: [u8; 256],
    stored: [u8; 256],
    pointer: u8,
    incr: (usize, u8),
    srst: usize,
}

impl Array {
    fn new(chip: Chip) -> Self {
        let (mut reset, mut stored) = ([0; 256], [0; 256]);
        let mut map = |at: usize, values: &[u8], masks: &[u8]| {
            reset[at..][..values.len()].copy_from_slice(values);
            stored[at..][..values.len()].copy_from_slice(masks);
        };
        map(0x00, &[0x60; 4], &[0x7F; 4]);
        if chip == Chip::Lm1229 {
            map(0x04, &[0, 0, 0, 0x80], &[0xFF; 4]);
            map(0x08, &[0x0C, 0, 0, 0x02], &[0x0F, 0xBF, 0x7F, 0xBB]);
            map(0x40, &[0x02], &[0]);
            map(0x41, &[0x40, 0xA8, 0x80, 0x80, 0x80, 0x88], &[0xFF; 6]);
            map(0x47, &[0x40, 0, 0x80], &[0x7F, 0x7F, 0xFF]);
            map(0x4A, &[0x40; 6], &[0x7F; 6]);
            map(0x50, &[0x3B, 0], &[0x3F, 0x7F]);
        } else {
            map(0x04, &[0x80; 4], &[0xFF; 4]);
            map(0x08, &[0x15, 0, 0], &[0x1F, 0x3F, 0x03]);
        }
        if chip == Chip::Lm1262 {
            map(0x0B, &[0x04], &[0x0F]);
        }
        let (incr, srst) = if chip == Chip::Lm1229 {
            ((0x09, 0x80), 0x0C)
        } else {
            ((0x0A, 0x01), 0x0F)
        };
        Self {
            bytes: reset,
            reset,
            stored,
            pointer: 0,
            incr,
            srst,
        }
    }

    fn step(&mut self) -> usize {
        let at = self.pointer;
        self.pointer = at.wrapping_add((self.bytes[self.incr.0] & self.incr.1 == 0).into());
        at.into()
    }

    fn write(&mut self, pointer: u8, data: Vec<u8>) -> Step {
        self.pointer = pointer;
        for byte in &data {
            let at = self.step();
            self.bytes[at] = self.bytes[at] & !self.stored[at] | byte & self.stored[at];
            if at == self.srst && byte & 1 == 1 {
                self.bytes = self.reset;
            }
        }
        Step::Write { pointer, data }
    }

    fn read(&mut self, pointer: Option<u8>, count: usize) -> Step {
        self.pointer = pointer.unwrap_or(self.pointer);
        let expect = (0..count)
            .map(|_| Pattern::exactly(self.bytes[self.step()]))
            .collect();
        Step::Read {
            pointer,
            count,
            expect,
        }
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn both_sides_agree_with_an_array(
        chip in prop::sample::select(&Chip::ALL[..]),
        rate in 100_000..=400_000u64,
        seed: u64,
        transfers in prop::collection::vec(
            (0..4, prop_oneof![0..0x11u8, 0x3F..0x53u8, 0xFC..=0xFFu8], prop::collection::vec(any::<u8>(), 0..6)),
            1..12,
        ),
    ) {
        let mut array = Array::new(chip);
        let mut steps = vec![Step::I2c(BusTiming::new(Frequency::from_hz(rate)))];
        steps.extend(transfers.into_iter().map(|(kind, pointer, data)| match kind {
            0 => array.read(None, data.len() + 1),
            1 => array.read(Some(pointer), data.len() + 1),
            _ => array.write(pointer, data),
        }));
        steps.extend(chip.registers().iter().map(|register| array.read(Some(register.address), 1)));
        let scenario = Scenario::new(chip, seed, steps);
        let outcome = Bench::new(Lockstep::new(chip, rtl(chip, seed)), ()).play(&scenario);
        prop_assert_eq!(outcome.failure, None, "{}", scenario);
        for (address, value) in outcome.registers {
            prop_assert_eq!(value, array.bytes[usize::from(address)]);
        }
    }
}
