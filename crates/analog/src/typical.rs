//! Each chip's typical video and DAC figures. tests/it/rows_*.rs name the datasheet rows behind them.

use lm12xx_model::Chip;

use crate::{WHITE_VOLTS, codes::along};

/// How an attenuator moves between its floor, at code 0, and unity, at full scale.
#[derive(Clone, Copy)]
pub(crate) enum Taper {
    /// Equal steps in decibels.
    Decibels { floor_db: f64 },
    /// Equal steps in amplitude.
    Amplitude { floor_db: f64 },
}

impl Taper {
    pub fn at(self, share: f64) -> f64 {
        let ratio = |db: f64| 10_f64.powf(db / 20.0);
        match self {
            Self::Decibels { floor_db } => ratio(along((floor_db, 0.0), share)),
            Self::Amplitude { floor_db } => along((ratio(floor_db), 1.0), share),
        }
    }
}

pub(crate) struct Typical {
    /// Volts out for a volt in, with nothing attenuated.
    pub max_gain: f64,
    pub contrast: Taper,
    pub gain: Taper,
    pub abl: Taper,
    /// The ABL pin at the most and at no attenuation.
    pub abl_volts: (f64, f64),
    /// The black level at the lowest and the highest DC offset code.
    pub black_volts: (f64, f64),
    pub blank_volts: f64,
    /// OSD white at each OSD contrast code, as a share of full video.
    pub osd: [f64; 4],
    /// The top of DACs 1 to 3 at half scale.
    pub dac_half_volts: f64,
    pub running_amps: f64,
    pub power_save_amps: f64,
}

const LM1262: Typical = Typical {
    max_gain: 4.15,
    contrast: Taper::Decibels { floor_db: -20.0 },
    gain: Taper::Decibels { floor_db: -10.0 },
    abl: Taper::Decibels { floor_db: -8.0 },
    abl_volts: (2.3, 5.0),
    black_volts: (0.55, 1.32),
    blank_volts: 0.05,
    osd: [0.38, 0.57, 0.76, 0.95],
    dac_half_volts: 2.4,
    running_amps: 0.170,
    power_save_amps: 0.045,
};

const LM1269: Typical = Typical {
    max_gain: 4.0,
    abl_volts: (3.0, 5.0),
    black_volts: (0.80, 1.43),
    blank_volts: 0.2,
    osd: [0.505, 0.63, 0.755, 0.88],
    dac_half_volts: 2.1,
    running_amps: 0.200,
    power_save_amps: 0.042,
    ..LM1262
};

const LM1229: Typical = {
    let max_gain = 4.35;
    let full = max_gain * WHITE_VOLTS;
    Typical {
        max_gain,
        contrast: Taper::Amplitude { floor_db: -20.5 },
        gain: Taper::Amplitude { floor_db: -12.0 },
        abl: Taper::Decibels { floor_db: -5.8 },
        abl_volts: (2.5, 4.5),
        // Backwards: code 0 is the highest level.
        black_volts: (1.45, 0.5),
        blank_volts: 0.05,
        osd: [1.75 / full, 2.15 / full, 2.35 / full, 2.65 / full],
        dac_half_volts: 2.1,
        running_amps: 0.260,
        power_save_amps: 0.100,
    }
};

impl Typical {
    pub fn of(chip: Chip) -> &'static Self {
        match chip {
            Chip::Lm1262 => &LM1262,
            Chip::Lm1269 => &LM1269,
            Chip::Lm1229 => &LM1229,
        }
    }
}
