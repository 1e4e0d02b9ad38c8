//! The analog values as named signals, for a waveform.

use lm12xx_model::{Chip, Feature, Flag, Outputs};

use crate::{AnalogInputs, Raster, Video, WHITE_VOLTS, dac_volts};

const VIDEO: [&str; 12] = [
    "red_black",
    "green_black",
    "blue_black",
    "red_white",
    "green_white",
    "blue_white",
    "red_osd",
    "green_osd",
    "blue_osd",
    "dac1",
    "dac2",
    "dac3",
];

/// Turns a core's outputs, as they change, into the voltages on the chip's analog pins.
#[derive(Clone, Debug)]
pub struct Signals {
    chip: Chip,
    inputs: AnalogInputs,
    retracing: bool,
    last_retrace: Option<u64>,
    field_cycles: Option<u64>,
}

impl Signals {
    /// The signals of a chip whose analog control pins hold `inputs`.
    pub fn new(chip: Chip, inputs: AnalogInputs) -> Self {
        Self {
            chip,
            inputs,
            retracing: false,
            last_retrace: None,
            field_cycles: None,
        }
    }

    /// The signals' names, in the order of their values.
    pub fn names(&self) -> Vec<&'static str> {
        let own: &[_] = match self.chip.has(Feature::Deflection) {
            true => &["vdrive", "east_west", "focus"],
            false => &["dac4"],
        };
        [&VIDEO, own].concat()
    }

    /// The values in volts at `cycle`. Call it, with rising cycles, whenever the outputs change.
    pub fn values(&mut self, cycle: u64, outputs: &Outputs) -> Vec<f64> {
        let video = Video::new(self.chip, outputs, &self.inputs);
        let (black, white) = ([0.0; 3], [WHITE_VOLTS; 3]);
        let [dac1, dac2, dac3, dac4] = dac_volts(self.chip, outputs).map(Option::unwrap_or_default);
        let mut values = [
            video.output(black, None),
            video.output(white, None),
            video.output(black, Some(white)),
            [dac1, dac2, dac3],
        ]
        .concat();
        if self.chip.has(Feature::Deflection) {
            let (raster, scan) = (
                Raster::new(outputs, &self.inputs),
                self.scan(cycle, outputs),
            );
            values.extend([
                raster.vertical(scan),
                raster.east_west(scan),
                raster.focus(scan),
            ]);
        } else {
            values.push(dac4);
        }
        values
    }

    /// The ramp takes its slope from the field before, and rests in the middle until there is one.
    fn scan(&mut self, cycle: u64, outputs: &Outputs) -> f64 {
        let retracing = outputs.flag(Flag::VRetrace);
        if retracing && !self.retracing {
            self.field_cycles = self.last_retrace.replace(cycle).map(|last| cycle - last);
        }
        self.retracing = retracing;
        match self.last_retrace.zip(self.field_cycles) {
            Some((start, length)) => (2.0 * (cycle - start) as f64 / length as f64 - 1.0).min(1.0),
            None => 0.0,
        }
    }
}
