use lm12xx_model::{Chip, Pin};
use proptest::{collection::vec, prelude::*};

use crate::rig::{Rig, seeded};

/// Reset values and stored bits by address, typed from the datasheets' tables.
fn datasheet(chip: Chip) -> ([u8; 256], [u8; 256]) {
    let (mut reset, mut stored) = ([0; 256], [0; 256]);
    if chip == Chip::Lm1229 {
        reset[..12].copy_from_slice(b"\x60\x60\x60\x60\x00\x00\x00\x80\x0C\x00\x00\x02");
        stored[..12].copy_from_slice(b"\x7F\x7F\x7F\x7F\xFF\xFF\xFF\xFF\x0F\xBF\x7F\xBB");
        reset[0x40..0x4A].copy_from_slice(b"\x02\x40\xA8\x80\x80\x80\x88\x40\x00\x80");
        stored[0x40..0x4A].copy_from_slice(b"\x00\xFF\xFF\xFF\xFF\xFF\xFF\x7F\x7F\xFF");
        reset[0x4A..0x52].copy_from_slice(b"\x40\x40\x40\x40\x40\x40\x3B\x00");
        stored[0x4A..0x52].copy_from_slice(b"\x7F\x7F\x7F\x7F\x7F\x7F\x3F\x7F");
    } else {
        reset[..11].copy_from_slice(b"\x60\x60\x60\x60\x80\x80\x80\x80\x15\x00\x00");
        stored[..11].copy_from_slice(b"\x7F\x7F\x7F\x7F\xFF\xFF\xFF\xFF\x1F\x3F\x03");
    }
    if chip == Chip::Lm1262 {
        (reset[0x0B], stored[0x0B]) = (0x04, 0x0F);
    }
    (reset, stored)
}

#[test]
fn one_read_from_power_on_gives_every_reset_value_and_wraps() {
    for chip in Chip::ALL {
        let bytes = Rig::new(chip).read_on(257);
        assert_eq!(bytes[..256], datasheet(chip).0, "{chip}");
        assert_eq!(bytes[256], 0x60, "{chip}");
    }
}

#[test]
fn only_the_stored_bits_hold_a_one() {
    for chip in Chip::ALL {
        let (reset, stored) = datasheet(chip);
        for address in 0..=0xFF {
            let mut rig = Rig::new(chip);
            rig.write(&[address, 0xFF]);
            let at = usize::from(address);
            assert_eq!(
                rig.read(address, 1),
                [stored[at] | reset[at]],
                "{chip} {at}"
            );
        }
    }
}

#[test]
fn blue_comes_before_green_except_on_the_lm1229() {
    for (chip, green_blue) in Chip::ALL.into_iter().zip([[3, 2], [3, 2], [2, 3]]) {
        let mut rig = Rig::new(chip);
        rig.write(&[0x00, 1, 2, 3]);
        assert_eq!(rig.output("red_gain_o"), 1);
        assert_eq!(
            ["green_gain_o", "blue_gain_o"].map(|p| rig.output(p)),
            green_blue
        );
    }
}

#[test]
fn the_step_after_a_byte_uses_incr_from_before_it() {
    let mut rig = Rig::new(Chip::Lm1262);
    rig.write(&[0x0A, 0x01, 0x08, 0x09]);
    assert_eq!(rig.read(0x0B, 2), [0x09, 0x09]);
    rig.write(&[0x0A, 0x00, 0x02, 0x01]);
    assert_eq!(rig.read(0x0A, 2), [0x02, 0x01]);
}

#[test]
fn soft_reset_keeps_the_pointer_and_power_on_reset_does_not() {
    let mut rig = Rig::new(Chip::Lm1269);
    rig.write(&[0x03, 0x11]);
    rig.write(&[0x0F, 0x01]);
    assert_eq!(
        (rig.output("contrast_o"), rig.probe("pointer")),
        (0x60, 0x10)
    );
    rig.write(&[0x03, 0x11]);
    rig.set(Pin::ResetN, 0).wait(1);
    assert_eq!((rig.output("contrast_o"), rig.probe("pointer")), (0x60, 0));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn transfers_agree_with_a_plain_array(
        chip in proptest::sample::select(&Chip::ALL[..]),
        transfers in vec((prop_oneof![0..0x10u8, 0x3F..0x53u8, 0xFC..=0xFFu8], vec(any::<u8>(), 0..8), 1..6usize), 1..12),
    ) {
        let (reset, stored) = datasheet(chip);
        let (soft_reset, incr, hold) = match chip {
            Chip::Lm1229 => (0x0C, 0x09, 0x80),
            _ => (0x0F, 0x0A, 0x01),
        };
        let step = |array: &[u8; 256], at: usize| (at + usize::from(array[incr] & hold == 0)) % 256;
        let (mut rig, mut array) = (Rig::new(chip), reset);
        for (pointer, data, count) in transfers {
            rig.write(&[&[pointer], &data[..]].concat());
            let mut at = usize::from(pointer);
            for byte in data {
                let next = step(&array, at);
                array[at] = array[at] & !stored[at] | byte & stored[at];
                if at == soft_reset && byte & 1 != 0 {
                    array = reset;
                }
                at = next;
            }
            for byte in rig.read_on(count) {
                prop_assert_eq!(byte, array[at]);
                at = step(&array, at);
            }
        }
        prop_assert_eq!((0..=0xFF).map(|a| rig.0.core().register(a)).collect::<Vec<_>>(), array);
    }
}
