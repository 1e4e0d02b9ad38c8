//! Connects the analog model to a run.

use lm12xx_analog::{AnalogInputs, Field, NoField, Recorder, Signals};
use lm12xx_bench::{BusEvent, Observer, Progress, RealSignals, Sample, Time};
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
    cycle: u64,
    last: Option<Sample>,
    /// The field source's level. Until it has run, `vblank_i` set by hand stands in for it.
    field_pulse: Option<bool>,
    /// The cycle of the last write to a register.
    pub last_write: u64,
}

impl Screen {
    pub fn new(chip: Chip) -> Self {
        Self {
            recorder: Recorder::new(chip),
            cycle: 0,
            last: None,
            field_pulse: None,
            last_write: 0,
        }
    }

    pub fn into_field(self) -> Result<Field, NoField> {
        self.recorder.finish()
    }

    fn record(&mut self, cycle: u64) {
        self.cycle = self.cycle.max(cycle);
        if let Some(last) = &self.last {
            let vertical = self.field_pulse.unwrap_or(last.inputs.is_high(Pin::VBlank));
            self.recorder
                .observe(self.cycle, last.inputs, &last.outputs, vertical);
        }
    }
}

impl Observer for Screen {
    fn sample(&mut self, sample: &Sample) -> Progress {
        self.last = Some(sample.clone());
        self.record(sample.cycle);
        Ok(())
    }

    fn traffic(&mut self, time: Time, event: &BusEvent) {
        if matches!(event, BusEvent::Data(byte) if !byte.read && byte.register.is_some()) {
            self.last_write = time.cycle();
        }
    }

    fn field_pulse(&mut self, time: Time, active: bool) {
        self.field_pulse = Some(active);
        self.record(time.cycle());
    }
}
