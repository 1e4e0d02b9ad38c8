//! The LM1229's deflection table and its table of HEHT compensation.

use lm12xx_model::Chip;

use crate::{
    part::{Part, active_range, assert_near},
    table::{Basis::*, NONE, Row, row, typ},
};

/// Reset values, with every correction of shape at none.
fn straight() -> Part {
    let neutral = ["c_corr_o", "trapezoid_o", "top_corner_o", "bottom_corner_o"];
    let part = Part::at_reset(Chip::Lm1229).set("pincushion_o", 0);
    neutral
        .into_iter()
        .fold(part, |part, port| part.set(port, 0x3F))
}

fn ramp(part: Part) -> f64 {
    part.raster().vertical(1.0) - part.raster().vertical(-1.0)
}

/// East-west at one end of the field, above its level in the middle.
fn end(port: &str, code: u8, scan: f64) -> f64 {
    let raster = straight().set(port, code).raster();
    raster.east_west(scan) - raster.east_west(0.0)
}

#[rustfmt::skip]
pub fn rows() -> Vec<Row> {
    let part = straight();
    let heht = |code, volts| 100.0 * part.set("heht_o", code).eht(volts).raster().shift();
    let heht_span = |code| heht(code, 1.5) - heht(code, 3.5);
    let veht1 = |code| {
        let on = part.set("veht1_off_o", 0).set("veht1_o", code);
        100.0 * (ramp(on.eht(2.0)) - ramp(on.eht(3.0))) / ramp(part)
    };
    let level = |part: Part| part.raster().east_west(0.0);
    let veht2 = |code| {
        let on = part.set("veht2_off_o", 0).set("veht2_o", code);
        1e3 * (level(on.eht(2.0)) - level(on.eht(3.0)))
    };
    let bend = |port, code, scan| {
        100.0 * (part.set(port, code).raster().vertical(scan) - part.raster().vertical(scan)) / ramp(part)
    };
    let (heht_low, heht_high) = active_range(|volts| heht(3, volts));
    let (veht1_low, veht1_high) = active_range(|volts| ramp(part.set("veht1_off_o", 0).eht(volts)));
    let (veht2_low, veht2_high) = active_range(|volts| level(part.set("veht2_off_o", 0).eht(volts)));
    let focus = part.set("focus_o", 0x7F).raster();
    vec![
        row("HEHT shift", "HEHT 3, pin at 1.5 V", typ(-2.7), "% of a line", Fit, heht(3, 1.5)),
        row("HEHT shift", "HEHT 7, pin at 3.5 V", typ(2.8), "% of a line", Overruled, heht(7, 3.5)),
        row("the same row", "HEHT 7, pin at 1.5 V", typ(2.8), "% of a line", Check, heht(7, 1.5)),
        row("HEHT, 3.5 to 1.5 V", "HEHT 0", typ(-2.56), "% of a line", Fit, heht_span(0)),
        row("HEHT, 3.5 to 1.5 V", "HEHT 1", typ(-3.17), "% of a line", Check, heht_span(1)),
        row("HEHT, 3.5 to 1.5 V", "HEHT 2", typ(-3.81), "% of a line", Check, heht_span(2)),
        row("HEHT, 3.5 to 1.5 V", "HEHT 3", typ(-4.43), "% of a line", Fit, heht_span(3)),
        row("HEHT, 3.5 to 1.5 V", "HEHT 4", typ(2.56), "% of a line", Check, heht_span(4)),
        row("HEHT, 3.5 to 1.5 V", "HEHT 5", typ(3.17), "% of a line", Check, heht_span(5)),
        row("HEHT, 3.5 to 1.5 V", "HEHT 6", typ(3.81), "% of a line", Check, heht_span(6)),
        row("HEHT, 3.5 to 1.5 V", "HEHT 7", typ(4.45), "% of a line", Check, heht_span(7)),
        row("HEHT, 3.5 to 1.5 V", "HEHT B", typ(0.0), "% of a line", Fit, heht_span(0xB)),
        row("HEHT pin, low limit", "HEHT 3", typ(1.4), "V", Fit, heht_low),
        row("HEHT pin, high limit", "HEHT 3", typ(3.4), "V", Fit, heht_high),
        row("VEHT1 pin, low limit", "", typ(1.0), "V", Fit, veht1_low),
        row("VEHT1 pin, high limit", "", typ(4.0), "V", Fit, veht1_high),
        row("VEHT2 pin, low limit", "", typ(1.0), "V", Fit, veht2_low),
        row("VEHT2 pin, high limit", "", typ(4.0), "V", Fit, veht2_high),
        row("largest ramp", "VSIZE FF", [1.7, 2.2, NONE], "V", Fit, ramp(part.set("vsize_o", 0xFF))),
        row("smallest ramp", "VSIZE 00", [NONE, 1.4, 1.9], "V", Fit, ramp(part.set("vsize_o", 0))),
        row("ramp reference", "service line", typ(2.5), "V", Fit, part.set("service_o", 1).raster().vertical(1.0)),
        row("ramp for a 1 V fall, least", "VEHT1 0", typ(0.0), "%", Fit, veht1(0)),
        row("ramp for a 1 V fall, most", "VEHT1 F", typ(-4.4), "%", Fit, veht1(0xF)),
        row("east-west for a 1 V fall, least", "VEHT2 0", typ(0.0), "mV", Fit, veht2(0)),
        row("east-west for a 1 V fall, most", "VEHT2 F", typ(348.0), "mV", Fit, veht2(0xF)),
        row("S correction, least", "S 00", typ(0.0), "%", Fit, bend("s_corr_o", 0, -1.0)),
        row("S correction, most", "S 7F", typ(10.0), "%", Fit, bend("s_corr_o", 0x7F, -1.0)),
        row("C correction, lowest", "C 00", typ(-11.0), "%", Fit, bend("c_corr_o", 0, 0.0)),
        row("C correction, highest", "C 7F", typ(11.0), "%", Fit, bend("c_corr_o", 0x7F, 0.0)),
        row("dynamic focus", "DYN_FOCUS 7F", typ(1.1), "V", Fit, focus.focus(1.0) - focus.focus(0.0)),
        row("east-west amplitude", "PIN 7F", typ(1.2), "V", Fit, end("pincushion_o", 0x7F, 1.0)),
        row("pin correction", "PIN 7F", [0.0, NONE, 1.8], "V", Check, end("pincushion_o", 0x7F, -1.0)),
        row("east-west level, lowest", "HSIZE 00", typ(1.4), "V", Fit, level(part.set("hsize_o", 0))),
        row("east-west level, highest", "HSIZE 7F", typ(2.5), "V", Fit, level(part.set("hsize_o", 0x7F))),
        row("trapezoid, top", "TRAP 00", typ(0.375), "V", Fit, end("trapezoid_o", 0, -1.0)),
        row("trapezoid, bottom", "TRAP 7F", typ(0.375), "V", Fit, end("trapezoid_o", 0x7F, 1.0)),
        row("corner, top", "T_CORNER 7F", typ(0.375), "V", Fit, end("top_corner_o", 0x7F, -1.0)),
        row("corner, bottom", "B_CORNER 00", typ(-0.375), "V", Fit, end("bottom_corner_o", 0, 1.0)),
    ]
}

#[test]
fn vsize_raised_as_much_as_s_keeps_the_height() {
    let before = straight().set("vsize_o", 0x40);
    let after = before.set("vsize_o", 0x80).set("s_corr_o", 0x40);
    assert!((ramp(after) / ramp(before) - 1.0).abs() < 0.02);
}

#[test]
fn vpos_raised_half_as_much_as_c_is_lowered_keeps_the_position() {
    let mean = |part: Part| {
        (-100..=100)
            .map(|step| part.raster().vertical(f64::from(step) / 100.0))
            .sum::<f64>()
            / 201.0
    };
    assert_near(
        mean(straight().set("c_corr_o", 53).set("vpos_o", 0x85)),
        mean(straight()),
    );
}
