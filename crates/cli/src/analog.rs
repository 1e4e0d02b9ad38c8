//! Connects the analog model to a run.

use lm12xx_analog::{AnalogInputs, Field, NoField, Recorder, Signals};
use lm12xx_bench::{Observer, Progress, RealSignals, Sample, Time};
use lm12xx_model::{Chip, Pin};

/// The analog pins' voltages for a waveform, with the control pins at rest.
pub fn voltages(chip: Chip) -> Box<dyn RealSignals> {
    Box::new(Voltages(Signals::new(chip, AnalogInputs::default())))
}

struct Voltages(Signals);

impl RealSignals for Voltages {
    fn names(&self) -> Vec<String> {
        self.0.names().into_iter().map(String::from).collect()
    }

    fn values(&mut self, sample: &Sample, values: &mut [f64]) {
        values.copy_from_slice(&self.0.values(sample.cycle, &sample.outputs));
    }
}

/// The observer that keeps a run's last whole field.
pub struct Screen {
    recorder: Recorder,
    last: Option<Sample>,
    /// The field source's level. Until it has run, `vblank_i` set by hand stands in for it.
    field_pulse: Option<bool>,
}

impl Screen {
    pub fn new(chip: Chip) -> Self {
        Self {
            recorder: Recorder::new(chip),
            last: None,
            field_pulse: None,
        }
    }

    pub fn into_field(self) -> Result<Field, NoField> {
        self.recorder.finish()
    }

    fn record(&mut self, cycle: u64) {
        if let Some(last) = &mut self.last {
            last.cycle = last.cycle.max(cycle);
            let vertical = self.field_pulse.unwrap_or(last.inputs.is_high(Pin::VBlank));
            self.recorder
                .observe(last.cycle, last.inputs, &last.outputs, vertical);
        }
    }
}

impl Observer for Screen {
    fn sample(&mut self, sample: &Sample) -> Progress {
        self.last = Some(sample.clone());
        self.record(sample.cycle);
        Ok(())
    }

    fn field_pulse(&mut self, time: Time, active: bool) {
        self.field_pulse = Some(active);
        self.record(time.cycle());
    }
}
