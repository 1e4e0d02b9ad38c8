//! How finely a recording tells time.

use lm12xx_bench::{Frequency, Time};

use crate::trace::{FS_PER_SECOND, Femtos};

const NANOSECOND: Femtos = 1_000_000;
/// How many gaps are kept to try rates on.
const TRIAL_GAPS: usize = 4096;

/// The time between two samples. An edge may have come up to that long before it shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SampleRate {
    /// The time between two samples.
    pub period: Time,
    /// Whether the file or the user gave it. If not, it is the coarsest grid that fits the edges.
    pub is_stated: bool,
}

impl SampleRate {
    /// Reads a rate such as `24MHz`, `500 kS/s` or `1000000`, as hertz.
    #[doc(hidden)]
    pub fn parse_hz(text: &str) -> Option<u64> {
        crate::trace::hertz(text)
    }
}

/// The gaps between edges.
#[derive(Default)]
pub(super) struct Spacing {
    last: Option<Femtos>,
    /// Their greatest common divisor.
    grid: Femtos,
    gaps: Vec<Femtos>,
}

impl Spacing {
    pub fn edge(&mut self, time: Femtos) {
        let mut gap = time - self.last.replace(time).unwrap_or(time);
        if self.gaps.len() < TRIAL_GAPS {
            self.gaps.push(gap);
        }
        while self.grid != 0 && gap % self.grid != 0 {
            (gap, self.grid) = (self.grid, gap % self.grid);
        }
        if self.grid == 0 {
            self.grid = gap;
        }
    }

    /// `stated` is in hertz. `measured` is the time between rows, where each is a sample.
    pub fn rate(&self, stated: Option<u64>, measured: Option<Femtos>) -> SampleRate {
        let stated = stated.or(measured.map(|period| (FS_PER_SECOND / period).max(1) as u64));
        // Times at 24 MHz are rounded in a file, which hides their grid from the divisor.
        let fits = |&hertz: &u64| {
            let (rate, slack) = (Femtos::from(hertz), self.grid.max(1000));
            self.gaps.iter().all(|gap| {
                let off = gap * rate % FS_PER_SECOND;
                off.min(FS_PER_SECOND - off) <= slack * rate
            })
        };
        let mut usual = (1..=100).map(|megahertz| megahertz * 1_000_000);
        let is_fine = (1..=NANOSECOND).contains(&self.grid);
        let time = |fs: Femtos| Time::from_ps((fs / 1000).try_into().unwrap_or(u64::MAX));
        let period = match stated.or_else(|| usual.find(|rate| is_fine && fits(rate))) {
            Some(hertz) => Frequency::from_hz(hertz).period(),
            None => time(self.grid),
        };
        let coarser = self.rounded_grid().map(time);
        let coarser = coarser.filter(|&it| stated.is_none() && it * 2 > period * 3);
        SampleRate {
            period: coarser.unwrap_or(period),
            is_stated: stated.is_some(),
        }
    }

    /// The period of a slow recording at any rate, whose times are rounded to the divisor.
    fn rounded_grid(&self) -> Option<Femtos> {
        let mut gaps = Vec::from_iter(self.gaps.iter().copied().filter(|&gap| gap > 0));
        gaps.sort_unstable();
        let (&least, slack) = (gaps.first()?, self.grid);
        let period_if = |samples: Femtos| {
            // Each gap narrows the bounds, until one is too long to count its samples.
            let (mut low, mut high) = ((least - slack) / samples, (least + slack) / samples);
            (low > slack * 10).then_some(())?;
            for gap in &gaps {
                let count = (gap + slack) / low;
                if count * (high - low) > low / 2 {
                    break;
                }
                low = low.max((gap - slack) / count);
                high = high.min((gap + slack) / count);
                (low <= high).then_some(())?;
            }
            Some((low + high) / 2)
        };
        (1..=4).find_map(period_if)
    }
}
