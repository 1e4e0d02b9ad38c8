//! The LM1229's video, OSD and DAC tables.

use lm12xx_analog::WHITE_VOLTS;
use lm12xx_model::Chip;

use crate::{
    part::{BLACK, Part, WHITE},
    table::{Basis::*, NONE, Row, row, typ},
};

#[rustfmt::skip]
pub fn rows() -> Vec<Row> {
    let (reset, full) = (Part::at_reset(Chip::Lm1229), Part::at_full_gain(Chip::Lm1229));
    let offset = |code| full.set("dc_offset_o", code);
    let brightness = |code| offset(3).set("brightness_o", code);
    let osd = |code| full.set("osd_contrast_o", code);
    let analog = osd(3).set("osd_analog_o", 1);
    let background = |code| {
        let part = full.set("osd_trans_en_o", 1).set("osd_trans_o", code);
        100.0 * part.swings(WHITE, Some(BLACK))[0] / full.swing()
    };
    let (abl_low, abl_high) = full.abl_range();
    let milliamps = |part: Part| 1e3 * part.video().supply_amps();
    vec![
        row("supply current", "", [NONE, 260.0, 330.0], "mA", Fit, milliamps(reset)),
        row("supply current, power save", "", [NONE, 100.0, 125.0], "mA", Fit,
            milliamps(reset.set("power_save_o", 1))),
        row("black level", "OFFSET 3", typ(1.25), "V", Check, offset(3).black()),
        row("lowest black level", "OFFSET F", typ(0.5), "V", Fit, offset(0xF).black()),
        row("highest black level", "OFFSET 0", typ(1.45), "V", Fit, offset(0).black()),
        row("black level step", "", typ(65.0), "mV", Check, 1e3 * (offset(3).black() - offset(4).black())),
        row("black, least brightness", "OFFSET 3, BRIGHTNESS FF", typ(0.8), "V", Fit, brightness(0xFF).black()),
        row("black, most brightness", "OFFSET 3, BRIGHTNESS 00", typ(1.65), "V", Fit, brightness(0).black()),
        row("brightness step", "OFFSET 3", typ(6.3), "mV", Overruled,
            1e3 * (brightness(0x80).black() - brightness(0x81).black())),
        row("maximum output", "OFFSET 3, BRIGHTNESS 00", typ(4.75), "V", Check, brightness(0).white()),
        row("maximum gain", "", typ(4.35), "V/V", Fit, full.swing() / WHITE_VOLTS),
        row("contrast at 50 %", "CONTRAST 40", typ(-5.15), "dB", Law, full.set("contrast_o", 0x40).db_against(full)),
        row("least contrast", "CONTRAST 00", typ(-20.5), "dB", Fit, full.set("contrast_o", 0).db_against(full)),
        row("gain at 50 %", "gains 40", typ(-4.15), "dB", Law, full.gains(0x40).db_against(full)),
        row("least gain", "gains 00", typ(-12.0), "dB", Fit, full.gains(0).db_against(full)),
        row("ABL upper limit", "", typ(4.5), "V", Fit, abl_high),
        row("ABL lower limit", "", typ(2.5), "V", Fit, abl_low),
        row("ABL reduction", "ABL 2.5 V", typ(-5.8), "dB", Fit, full.abl(2.5).db_against(full)),
        row("OSD level", "OSD contrast 3", typ(2.65), "V", Fit, osd(3).osd_swing()),
        row("OSD level", "OSD contrast 2", typ(2.35), "V", Fit, osd(2).osd_swing()),
        row("OSD level", "OSD contrast 1", typ(2.15), "V", Fit, osd(1).osd_swing()),
        row("OSD level", "OSD contrast 0", typ(1.75), "V", Fit, osd(0).osd_swing()),
        row("OSD level", "analog, AUX", typ(3.0), "V", Check, analog.set("osd_aux_o", 1).osd_swing()),
        row("OSD black less video black", "contrast and gains 60", [-85.0, NONE, 100.0], "mV", Check,
            1e3 * reset.swings(WHITE, Some(BLACK))[0]),
        row("OSD background, most", "OSD_TRANS 7F", typ(100.0), "%", Fit, background(0x7F)),
        row("OSD background, least", "OSD_TRANS 00", typ(10.0), "%", Fit, background(0)),
        row("analog OSD gain", "OSD contrast 3", typ(3.75), "V/V", Check, analog.osd_swing() / WHITE_VOLTS),
        row("DAC minimum", "00", typ(0.5), "V", Fit, reset.dac1(0)),
        row("DAC maximum", "FF", typ(4.2), "V", Fit, reset.dac1(0xFF)),
        row("DAC maximum, half scale", "FF", typ(2.1), "V", Fit, reset.set("dac_half_o", 1).dac1(0xFF)),
        row("blanked level", "OFFSET C, BRIGHTNESS 00", [0.0, NONE, 0.25], "V", Fit,
            offset(0xC).set("brightness_o", 0).set("blank_o", 1).white()),
    ]
}
