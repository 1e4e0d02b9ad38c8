//! A chip on the test bench: ports set by name, and the measurements that the datasheets make.

use lm12xx_analog::{AnalogInputs, Raster, Rgb, Video, WHITE_VOLTS, dac_volts};
use lm12xx_model::{Chip, Core, Model, Outputs};

pub const BLACK: Rgb = [0.0; 3];
pub const WHITE: Rgb = [WHITE_VOLTS; 3];

#[derive(Clone, Copy)]
pub struct Part {
    pub chip: Chip,
    pub outputs: Outputs,
    pub inputs: AnalogInputs,
}

impl Part {
    pub fn at_reset(chip: Chip) -> Self {
        Self {
            chip,
            outputs: Model::new(chip).outputs(),
            inputs: AnalogInputs::default(),
        }
    }

    pub fn at_full_gain(chip: Chip) -> Self {
        Self::at_reset(chip).set("contrast_o", 0x7F).gains(0x7F)
    }

    pub fn set(mut self, port: &str, code: u8) -> Self {
        self.outputs.set(self.chip.output(port).expect(port), code);
        self
    }

    pub fn gains(self, code: u8) -> Self {
        self.set("red_gain_o", code)
            .set("green_gain_o", code)
            .set("blue_gain_o", code)
    }

    pub fn abl(mut self, volts: f64) -> Self {
        self.inputs.abl = volts;
        self
    }

    /// Puts `volts` on all three EHT pins.
    pub fn eht(mut self, volts: f64) -> Self {
        (self.inputs.heht, self.inputs.veht1, self.inputs.veht2) = (volts, volts, volts);
        self
    }

    pub fn video(self) -> Video {
        Video::new(self.chip, &self.outputs, &self.inputs)
    }

    pub fn raster(self) -> Raster {
        Raster::new(&self.outputs, &self.inputs)
    }

    pub fn black(self) -> f64 {
        self.video().output(BLACK, None)[0]
    }

    pub fn white(self) -> f64 {
        self.video().output(WHITE, None)[0]
    }

    /// Each output above its black level.
    pub fn swings(self, video: Rgb, osd: Option<Rgb>) -> Rgb {
        let (lit, dark) = (
            self.video().output(video, osd),
            self.video().output(BLACK, None),
        );
        std::array::from_fn(|c| lit[c] - dark[c])
    }

    pub fn swing(self) -> f64 {
        self.swings(WHITE, None)[0]
    }

    pub fn osd_swing(self) -> f64 {
        self.swings(BLACK, Some(WHITE))[0]
    }

    pub fn db_against(self, reference: Self) -> f64 {
        20.0 * (self.swing() / reference.swing()).log10()
    }

    pub fn dacs(self) -> [Option<f64>; 4] {
        dac_volts(self.chip, &self.outputs)
    }

    pub fn dac1(self, code: u8) -> f64 {
        self.set("dac1_o", code).dacs()[0].unwrap()
    }

    pub fn abl_range(self) -> (f64, f64) {
        active_range(|volts| self.abl(volts).swing())
    }
}

/// The voltages on a pin, to 10 mV, between which its `effect` changes.
pub fn active_range(effect: impl Fn(f64) -> f64) -> (f64, f64) {
    let volts = || (0..=500).map(|step| f64::from(step) / 100.0);
    let acts_as = |v: f64, end: f64| (effect(v) - effect(end)).abs() < 1e-9;
    let low = volts().rfind(|&v| acts_as(v, 0.0));
    (low.unwrap(), volts().find(|&v| acts_as(v, 5.0)).unwrap())
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 0.005,
        "{found} is not {expected}"
    );
}
