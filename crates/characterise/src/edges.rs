//! Records the true times, in clocks, at which the horizontal pins change.

use lm12xx_bench::{Clock, Line, Observer, Progress, Sample, Signal, Step, Terms, Time};
use lm12xx_model::{Flag, Pin};

#[derive(Default)]
pub(crate) struct Trace {
    pub rises: Vec<f64>,
    pub falls: Vec<f64>,
    level: bool,
}

impl Trace {
    fn follow(&mut self, at: f64, level: bool) {
        match (std::mem::replace(&mut self.level, level), level) {
            (false, true) => self.rises.push(at),
            (true, false) => self.falls.push(at),
            _ => {}
        }
    }
}

/// How long after `at` the nearest of `edges` comes.
pub(crate) fn after(edges: &[f64], at: f64) -> Option<f64> {
    let next = edges.partition_point(|&edge| edge <= at);
    let around = edges[next.saturating_sub(1)..].iter().take(2);
    let distances = around.map(|edge| edge - at);
    distances.min_by(|a, b| a.abs().total_cmp(&b.abs()))
}

#[derive(Default)]
pub(crate) struct Edges {
    clock: Clock,
    /// The start of each line of a `video` source.
    pub video: Vec<(f64, Line)>,
    /// When each write began.
    pub writes: Vec<f64>,
    pub sync: Trace,
    pub flyback: Trace,
    /// Active while `hdrive_o` is low, so that it starts inactive like the rest.
    pub drive_low: Trace,
    pub lock: Trace,
    /// The run's length.
    pub end: f64,
}

impl Edges {
    pub fn ns(&self, clocks: f64) -> f64 {
        clocks * 1e9 / self.clock.hz() as f64
    }

    /// Whether HLOCK was 1 from `start` to the end.
    pub fn is_locked_from(&self, start: f64) -> bool {
        let Trace { rises, level, .. } = &self.lock;
        *level && rises.last().is_some_and(|&rise| rise <= start)
    }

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
    fn begin(&mut self, terms: &Terms) {
        self.clock = terms.clock;
    }

    fn edge(&mut self, time: Time, signal: Signal, level: bool) {
        let at = self.clock.cycles_in(time);
        match signal {
            Signal::Input(Pin::HSync) => self.sync.follow(at, level),
            Signal::Input(Pin::HFlyback) => self.flyback.follow(at, level),
            Signal::Input(_) => {}
            Signal::Output(_) => self.drive_low.follow(at, !level),
        }
    }

    fn line(&mut self, line: &Line) {
        self.video.push((self.clock.cycles_in(line.start), *line));
    }

    fn step(&mut self, time: Time, _: usize, step: &Step) {
        if let Step::Write { .. } = step {
            self.writes.push(self.clock.cycles_in(time));
        }
    }

    fn sample(&mut self, sample: &Sample) -> Progress {
        let is_locked = sample.outputs.flag(Flag::HLock);
        self.lock.follow(sample.cycle as f64, is_locked);
        Ok(())
    }

    fn finish(&mut self, cycles: u64) -> Progress {
        self.end = cycles as f64;
        Ok(())
    }
}
