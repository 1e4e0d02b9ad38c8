//! The set around the chip: drivers, yoke and tube, aligned for the chip's reset values.
//!
//! No datasheet gives these figures. They are chosen so that each control shows and none clips.

use std::array;

use lm12xx_model::{Chip, Core, Feature, Model, Outputs};

use crate::{
    AnalogInputs, Raster, Rgb, Video, WHITE_VOLTS, dac_volts, raster::FOCUS_VOLTS, typical::Typical,
};

/// How far black sits above cut-off, as a share of white, so that blanking can be told from it.
const GLOW: f64 = 0.04;
/// Volts of video that one volt of a bias DAC is worth at the cathode.
const BIAS_GAIN: f64 = 0.125;
/// The share of the width that one volt of east-west takes off.
const WIDTH_PER_VOLT: f64 = 0.2;
/// The spot at the top and bottom with no dynamic focus, as a share of the screen's width.
const UNFOCUSED_SPOT: f64 = 0.012;

pub(crate) struct Tube {
    chip: Chip,
    inputs: AnalogInputs,
    /// The drive at which each gun starts to light.
    cutoff: Rgb,
    /// The drive above cut-off that gives full white.
    swing: f64,
    /// The LM1229's raster at reset, which fills the screen with straight sides.
    aligned: Option<Raster>,
}

/// Where one line lands, in screen widths and heights from the top left.
pub(crate) struct Trace {
    pub top: f64,
    pub bottom: f64,
    pub width: f64,
    /// How much later the video comes than the flyback alone would place it, in lines.
    pub delay: f64,
    pub spot: f64,
}

/// The three guns under one set of codes.
pub(crate) struct Guns {
    video: Video,
    cutoff: Rgb,
    swing: f64,
}

impl Tube {
    pub fn new(chip: Chip, inputs: AnalogInputs) -> Self {
        let (reset, at_rest) = (Model::new(chip).outputs(), AnalogInputs::default());
        let swing = Typical::of(chip).max_gain * WHITE_VOLTS / (1.0 - GLOW);
        let black = Video::new(chip, &reset, &at_rest).output([0.0; 3], None);
        let bias = bias(chip, &reset);
        Self {
            chip,
            inputs,
            cutoff: array::from_fn(|c| black[c] + bias[c] - GLOW * swing),
            swing,
            aligned: chip
                .has(Feature::Deflection)
                .then(|| Raster::new(&reset, &at_rest)),
        }
    }

    pub fn guns(&self, outputs: &Outputs) -> Guns {
        let bias = bias(self.chip, outputs);
        Guns {
            video: Video::new(self.chip, outputs, &self.inputs),
            cutoff: array::from_fn(|c| self.cutoff[c] - bias[c]),
            swing: self.swing,
        }
    }

    /// The line that lasts from `start` to `end`, each a share of the field.
    pub fn trace(&self, outputs: &Outputs, start: f64, end: f64) -> Trace {
        let Some(aligned) = &self.aligned else {
            return Trace {
                top: start,
                bottom: end,
                width: 1.0,
                delay: 0.0,
                spot: 0.0,
            };
        };
        let raster = Raster::new(outputs, &self.inputs);
        let height = aligned.vertical(1.0) - aligned.vertical(-1.0);
        let place = |share: f64| {
            0.5 + (raster.vertical(2.0 * share - 1.0) - aligned.vertical(0.0)) / height
        };
        let (top, bottom, scan) = (place(start), place(end), start + end - 1.0);
        // The tube's own pincushion and defocus grow with the beam's distance from the middle.
        let distance = (top + bottom - 1.0).clamp(-1.0, 1.0);
        let narrowing = raster.east_west(scan) - aligned.east_west(distance);
        let defocus = distance * distance - raster.focus(scan) / FOCUS_VOLTS;
        Trace {
            top,
            bottom,
            width: 1.0 - WIDTH_PER_VOLT * narrowing,
            delay: raster.shift(),
            spot: UNFOCUSED_SPOT * defocus.abs(),
        }
    }
}

impl Guns {
    /// The light from each gun, 1 being full white. A tube's gamma is near sRGB's, so none is applied.
    pub fn light(&self, video: Rgb, osd: Option<Rgb>) -> Rgb {
        let volts = self.video.output(video, osd);
        array::from_fn(|c| ((volts[c] - self.cutoff[c]) / self.swing).max(0.0))
    }
}

/// DACs 1 to 3 bias the red, green and blue cathodes.
fn bias(chip: Chip, outputs: &Outputs) -> Rgb {
    let dacs = dac_volts(chip, outputs);
    array::from_fn(|c| BIAS_GAIN * dacs[c].unwrap_or_default())
}
