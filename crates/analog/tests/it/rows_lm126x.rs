//! The LM1262's and LM1269's electrical tables.

use lm12xx_analog::WHITE_VOLTS;
use lm12xx_model::Chip;

use crate::{
    part::{BLACK, Part, WHITE},
    table::{Basis::*, Figures, NONE, Row, row, typ},
};

/// One of the datasheets' eight basic test settings.
fn setting(chip: Chip, number: usize) -> Part {
    let full = Part::at_full_gain(chip);
    let error = |&code: &u8| ((full.gains(code).swing() - 2.0).abs() * 1e6) as u64;
    let two_volts = (0..=0x7F).min_by_key(error).unwrap();
    let (contrast, gain, offset) = [
        (0x7F, 0x7F, 0x18),
        (0x00, 0x7F, 0x1D),
        (0x7F, 0x7F, 0x07),
        (0x7F, two_volts, 0x1D),
        (0x40, 0x7F, 0x1D),
        (0x7F, 0x40, 0x1D),
        (0x7F, 0x00, 0x1D),
        (0x7F, 0x7F, 0x1D),
    ][number - 1];
    with_offset(full.set("contrast_o", contrast).gains(gain), offset)
}

fn with_offset(part: Part, register: u8) -> Part {
    part.set("dc_offset_o", register & 7)
        .set("osd_contrast_o", register >> 3)
}

#[rustfmt::skip]
pub fn rows(chip: Chip) -> Vec<Row> {
    let of = |lm1262: Figures, lm1269: Figures| if chip == Chip::Lm1262 { lm1262 } else { lm1269 };
    let [s1, s2, s3, s4, s5, s6, s7, s8] = std::array::from_fn(|index| setting(chip, index + 1));
    let (osd_max, osd_low) = (with_offset(s8, 0x18), with_offset(s8, 0x08));
    let (abl_low, abl_high) = s4.abl_range();
    let mode_11 = s8.set("dac_half_o", 1).set("dac_mix_o", 1).set("dac4_o", 0);
    let milliamps = |part: Part| 1e3 * part.video().supply_amps();
    vec![
        row("supply current", "1", of([NONE, 170.0, 230.0], [NONE, 200.0, 225.0]), "mA", Fit,
            milliamps(s1)),
        row("supply current, power save", "1", of(typ(45.0), [NONE, 42.0, 60.0]), "mA", Fit,
            milliamps(s1.set("power_save_o", 1))),
        row("black level", "4", of([0.9, 1.1, 1.3], [1.05, 1.25, 1.45]), "V", Fit,
            s4.black()),
        row("black level step", "4", of([80.0, 110.0, 140.0], [60.0, 90.0, 120.0]), "mV", Fit,
            1e3 * (s4.set("dc_offset_o", 6).black() - s4.black())),
        row("white level", "3", of([4.0, 4.3, NONE], [4.0, 4.2, NONE]), "V", Check,
            s3.white()),
        row("blanked level", "4", of([0.0, 0.05, 0.2], [0.0, 0.2, 0.5]), "V", Fit,
            s4.set("blank_o", 1).white()),
        row("maximum gain", "8", of([3.9, 4.15, 4.4], typ(4.0)), "V/V", Fit,
            s8.swing() / WHITE_VOLTS),
        row("contrast at 50 %", "5", typ(-10.0), "dB", Law, s5.db_against(s8)),
        row("least contrast", "2", typ(-20.0), "dB", Fit, s2.db_against(s8)),
        row("gain at 50 %", "6", typ(-5.0), "dB", Law, s6.db_against(s8)),
        row("least gain", "7", typ(-10.0), "dB", Fit, s7.db_against(s8)),
        row("ABL upper limit", "4", typ(5.0), "V", Fit, abl_high),
        row("ABL active range", "4", of(typ(2.7), typ(2.0)), "V", Fit, abl_high - abl_low),
        row("ABL control range", "4", of([NONE, -8.0, -6.0], typ(-8.0)), "dB", Fit,
            s4.abl(abl_low).db_against(s4)),
        row("OSD black less video black", "8, OFFSET 18", [-150.0, NONE, 150.0], "mV", Check,
            1e3 * osd_max.swings(WHITE, Some(BLACK))[0]),
        row("OSD level", "8, OFFSET 18", of([85.0, 95.0, 105.0], [75.0, 88.0, 100.0]), "%", Fit,
            100.0 * osd_max.osd_swing() / s8.swing()),
        row("OSD level, attenuated", "8, OFFSET 08", of([52.0, 57.0, 62.0], [58.0, 63.0, 68.0]), "%", Fit,
            100.0 * osd_low.osd_swing() / s8.swing()),
        row("DAC minimum", "00", [NONE, 0.5, 0.75], "V", Fit, s8.dac1(0)),
        row("DAC maximum", "FF", [3.6, 4.2, NONE], "V", Fit, s8.dac1(0xFF)),
        row("DAC maximum, halved and mixed", "FF, DAC4 00", of([2.05, 2.4, 2.75], [1.85, 2.1, 2.35]), "V", Fit,
            mode_11.dac1(0xFF)),
    ]
}
