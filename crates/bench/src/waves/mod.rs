//! Streams a run into a VCD file, and writes a GTKWave layout beside it.

mod header;
mod layout;
mod stream;

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use lm12xx_model::{Chip, Outputs};

use crate::{
    AtomicFile, BusEvent, Failure, Fault, Lockstep, Observer, Progress, Sample, Step, Time,
};
use header::Ids;
use stream::Stream;

/// Real-valued signals that follow from the outputs, such as an analog model's voltages.
pub trait RealSignals {
    /// Their names.
    fn names(&self) -> Vec<String>;

    /// Fills `values`, one for each name, for this sample.
    fn values(&mut self, sample: &Sample, values: &mut [f64]);
}

/// What goes into a waveform.
#[non_exhaustive]
pub struct WaveOptions {
    /// Whether to draw `clk_i`, which takes some 25 bytes a cycle.
    pub clock: bool,
    /// The part of the run to keep.
    pub window: Range<Time>,
    /// Signals for the scope `analog`.
    pub analog: Option<Box<dyn RealSignals>>,
}

impl Default for WaveOptions {
    fn default() -> Self {
        Self {
            clock: true,
            window: Time::ZERO..Time::NEVER,
            analog: None,
        }
    }
}

/// The observer that writes a waveform. Nothing is in place until [`close`](Self::close).
pub struct Waves {
    chip: Chip,
    path: PathBuf,
    ids: Ids,
    stream: Stream,
    shown: Option<Sample>,
    analog: Option<(Box<dyn RealSignals>, Vec<f64>)>,
    /// The first failed write. It stops the run, and `close` gives it.
    error: Option<io::Error>,
}

impl Waves {
    /// Starts the waveform of `pair` at `path`.
    pub fn create(path: &Path, pair: &Lockstep, options: WaveOptions) -> io::Result<Self> {
        if path
            .extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("gtkw"))
        {
            let path = path.display();
            return Err(io::Error::other(format!(
                "{path} is the layout's name: end the waveform's in .vcd"
            )));
        }
        let names = options
            .analog
            .as_ref()
            .map(|analog| analog.names())
            .unwrap_or_default();
        let mut writer = vcd::Writer::new(AtomicFile::create(path)?);
        let ids = header::write(&mut writer, pair, options.clock, &names)?;
        let mut stream = Stream::new(writer, &ids, options.window);
        for line in [ids.scl, ids.sda] {
            stream.number(Time::ZERO, line, 1)?;
        }
        stream.text(Time::ZERO, ids.transfer, "idle")?;
        stream.text(Time::ZERO, ids.step, "power-on")?;
        let analog = options
            .analog
            .map(|analog| (analog, vec![0.0; names.len()]));
        Ok(Self {
            chip: pair.chip(),
            path: path.to_owned(),
            ids,
            stream,
            shown: None,
            analog,
            error: None,
        })
    }

    /// Puts the waveform in place and writes its layout, with the marker on the failure if there is
    /// one. Gives the layout's path.
    pub fn close(self, failure: Option<&Failure>) -> io::Result<PathBuf> {
        if let Some(error) = self.error {
            return Err(error);
        }
        let span = self.stream.close()?;
        let layout = self.path.with_extension("gtkw");
        AtomicFile::save(&layout, layout::text(&self.path, &self.ids, span, failure)?)?;
        Ok(layout)
    }

    fn record(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) {
        if self.error.is_none() {
            self.error = write(self).err();
        }
    }

    fn write_sample(&mut self, sample: &Sample) -> io::Result<()> {
        let (time, ids, stream) = (Time::from_cycles(sample.cycle), &self.ids, &mut self.stream);
        let shown = self.shown.as_ref();
        if shown.is_none_or(|shown| shown.inputs != sample.inputs) {
            for &(pin, id) in &ids.inputs {
                stream.number(time, id, sample.inputs.get(pin).into())?;
            }
        }
        if shown.is_none_or(|shown| {
            (shown.outputs, shown.differing) != (sample.outputs, sample.differing)
        }) {
            let rtl = sample.differing.unwrap_or(sample.outputs);
            let before =
                shown.map(|shown| [shown.outputs, shown.differing.unwrap_or(shown.outputs)]);
            for (side, outputs) in [sample.outputs, rtl].iter().enumerate() {
                for &(port, id) in &ids.outputs[side] {
                    // Most changes are of one flag, so skip the words that are the same.
                    let word =
                        |outputs: &Outputs| outputs.0[port.lsb / 64] >> (port.lsb % 64) & 0xFF;
                    if before.is_none_or(|before| word(&before[side]) != word(outputs)) {
                        stream.number(time, id, outputs.get(port).into())?;
                    }
                }
            }
            stream.number(time, ids.mismatch, sample.differing.is_some().into())?;
        }
        if shown.is_none_or(|shown| shown.probes != sample.probes) {
            for (&id, &value) in ids.probes.iter().zip(&sample.probes) {
                stream.number(time, id, value)?;
            }
        }
        if let Some((analog, values)) = &mut self.analog {
            analog.values(sample, values);
            for (&id, &value) in ids.analog.iter().zip(values.iter()) {
                stream.real(time, id, value)?;
            }
        }
        self.shown = Some(sample.clone());
        Ok(())
    }
}

impl Observer for Waves {
    fn wants_probes(&self) -> bool {
        true
    }

    fn sample(&mut self, sample: &Sample) -> Progress {
        self.record(|waves| waves.write_sample(sample));
        match self.error {
            Some(_) => Err(Failure::new(sample.cycle, Fault::Interrupted)),
            None => Ok(()),
        }
    }

    fn bus(&mut self, time: Time, scl: bool, sda: bool) {
        self.record(|waves| {
            waves.stream.number(time, waves.ids.scl, scl.into())?;
            waves.stream.number(time, waves.ids.sda, sda.into())
        });
    }

    fn traffic(&mut self, time: Time, event: &BusEvent) {
        self.record(|waves| {
            waves
                .stream
                .text(time, waves.ids.transfer, event.display(waves.chip))
        });
    }

    fn step(&mut self, time: Time, _: usize, step: &Step) {
        self.record(|waves| {
            waves
                .stream
                .text(time, waves.ids.step, step.display(waves.chip))
        });
    }

    fn finish(&mut self, cycles: u64) -> Progress {
        self.record(|waves| waves.stream.end(Time::from_cycles(cycles)));
        Ok(())
    }
}
