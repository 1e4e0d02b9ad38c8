//! The bias and brightness DACs.

use lm12xx_model::{Chip, Outputs};

use crate::{
    codes::{Codes, along},
    inputs::SUPPLY_VOLTS,
    typical::Typical,
};

const FULL_SCALE: (f64, f64) = (0.5, 4.2);

/// The pins of DACs 1 to 4 in volts.
///
/// DAC 4 is `None` on the LM1229, which lacks it, and on an LM1262 whose pin 13 is an input.
pub fn dac_volts(chip: Chip, outputs: &Outputs) -> [Option<f64>; 4] {
    let codes = Codes { chip, outputs };
    let (floor, _) = FULL_SCALE;
    let scale = match codes.is_set("dac_half_o") {
        true => (floor, Typical::of(chip).dac_half_volts),
        false => FULL_SCALE,
    };
    let dac4 = codes
        .has("dac4_o")
        .then(|| along(FULL_SCALE, codes.share("dac4_o")));
    let mixed = match dac4 {
        Some(volts) if codes.is_set("dac_mix_o") => (volts - floor) / 2.0,
        _ => 0.0,
    };
    let bias = |name| Some((along(scale, codes.share(name)) + mixed).min(SUPPLY_VOLTS));
    let dac4_pin = dac4.filter(|_| !codes.has("dac4_oe_o") || codes.is_set("dac4_oe_o"));
    [bias("dac1_o"), bias("dac2_o"), bias("dac3_o"), dac4_pin]
}
