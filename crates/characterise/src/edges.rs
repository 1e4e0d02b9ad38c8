//! Records the cycles in which the horizontal pins change.

use lm12xx_bench::{Observer, Progress, Sample};
use lm12xx_model::{Flag, Pin};

#[derive(Default)]
pub(crate) struct Trace {
    pub rises: Vec<f64>,
    pub falls: Vec<f64>,
    level: bool,
}

impl Trace {
    fn follow(&mut self, cycle: u64, level: bool) {
        match (std::mem::replace(&mut self.level, level), level) {
            (false, true) => self.rises.push(cycle as f64),
            (true, false) => self.falls.push(cycle as f64),
            _ => {}
        }
    }
}

#[derive(Default)]
pub(crate) struct Edges {
    pub sync: Trace,
    pub flyback: Trace,
    /// Active while `hdrive_o` is low, so that it starts inactive like the rest.
    pub drive_low: Trace,
    pub lock: Trace,
    /// The run's length.
    pub end: f64,
}

impl Edges {
    /// The end and the length of each of the drive's lines. The unfinished last one counts once it
    /// is longer than `usual`, so a drive that stops is seen.
    pub fn lines(&self, usual: f64) -> impl Iterator<Item = (f64, f64)> {
        let starts = &self.drive_low.falls;
        let unfinished = starts.last().map(|last| (self.end, self.end - last));
        let whole = starts.windows(2).map(|pair| (pair[1], pair[1] - pair[0]));
        whole.chain(unfinished.filter(|&(_, length)| length > usual))
    }

    /// Each flyback between two sync edges, and its time from the nearer one.
    pub fn phases(&self) -> impl Iterator<Item = (f64, f64)> {
        let sync = &self.sync.rises;
        self.flyback.rises.iter().filter_map(|&at| {
            let next = sync.partition_point(|&edge| edge <= at);
            let (late, early) = (at - sync.get(next.checked_sub(1)?)?, at - sync.get(next)?);
            Some((at, if late <= -early { late } else { early }))
        })
    }
}

impl Observer for Edges {
    fn sample(&mut self, sample: &Sample) -> Progress {
        let Sample {
            cycle,
            inputs,
            outputs,
            ..
        } = *sample;
        self.sync.follow(cycle, inputs.is_high(Pin::HSync));
        self.flyback.follow(cycle, inputs.is_high(Pin::HFlyback));
        self.drive_low.follow(cycle, !outputs.flag(Flag::HDrive));
        self.lock.follow(cycle, outputs.flag(Flag::HLock));
        Ok(())
    }

    fn finish(&mut self, cycles: u64) -> Progress {
        self.end = cycles as f64;
        Ok(())
    }
}
