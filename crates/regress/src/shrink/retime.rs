//! Moves for failures that need two events in one cycle, which plain removal would pull apart.

use lm12xx_bench::{BusTiming, Span, Step, Time};
use lm12xx_model::{Feature, ScanMode};

use super::{Shrinker, wait};

const LONG_BURST: usize = 8;

impl Shrinker<'_> {
    /// Replaces the middle of each long write with a wait, so that its last bytes keep their time.
    pub(super) fn cut_bursts(&mut self) {
        for index in (0..self.best.steps.len()).rev() {
            let Some(Step::Write { pointer, mut data }) = self.best.steps.get(index).cloned()
            else {
                continue;
            };
            if data.len() <= LONG_BURST {
                continue;
            }
            let timing = self.timing_at(index);
            let (low, high) = timing.low_and_high();
            let byte = (low + high) * 9;
            let framing = timing.free.unwrap_or(low) + timing.condition.unwrap_or(high) * 2 + low;
            // The bytes after a failure were never sent.
            let sent = self.duration(index..index + 1).as_ps() / byte.as_ps().max(1);
            data.truncate((sent as usize).max(LONG_BURST));
            let write = |pointer, data: &[u8]| Step::Write {
                pointer,
                data: data.to_vec(),
            };
            let cuts = [2, 4, LONG_BURST].map(|kept| data.len() - kept);
            let choices = cuts.into_iter().filter(|&cut| cut > 4).flat_map(|cut| {
                let (gap, first) = (byte * cut as u64, write(pointer, &data[..1]));
                let held = write(pointer, &data[cut..]);
                let stepped = write(pointer.wrapping_add(cut as u8), &data[cut..]);
                [
                    vec![wait(gap), stepped],
                    vec![wait(gap), held.clone()],
                    vec![first, wait(gap - framing - byte * 3), held],
                ]
            });
            let mut choices = Vec::from_iter(choices).into_iter();
            _ = choices.any(|choice| self.replace(index..index + 1, choice));
        }
    }

    /// Removes a step, and looks for a length of the last wait before the end that makes up for it.
    pub(super) fn remove_and_search(&mut self) {
        // The longest line, or a bit at 100 kHz.
        let period = match self.best.part().has(Feature::Deflection) {
            true => ScanMode::ALL[0].clocks.into(),
            false => 120,
        };
        let steps = self.best.steps.clone();
        let last = steps.len() - 1;
        let Some(at) = steps[..last]
            .iter()
            .rposition(|step| matches!(step, Step::Wait(_)))
        else {
            return;
        };
        // Sources and writes move the phase most, and come last in a test's opening.
        for removed in (0..at).rev() {
            let kept_time = self.duration(at..at + 1) + self.duration(removed..removed + 1);
            for extra in 0..period {
                let mut steps = steps.clone();
                steps[at] = wait(kept_time + Time::from_cycles(extra));
                if let Step::Wait(Span::Time(time)) = &mut steps[last] {
                    *time = *time + Time::from_cycles(period);
                }
                steps.remove(removed);
                if self.replace(0..last + 1, steps) {
                    return;
                }
            }
        }
    }

    fn timing_at(&self, index: usize) -> BusTiming {
        let mut before = self.best.steps[..index].iter().rev();
        let timing = before.find_map(|step| match step {
            Step::I2c(timing) => Some(*timing),
            _ => None,
        });
        timing.unwrap_or_default()
    }
}
