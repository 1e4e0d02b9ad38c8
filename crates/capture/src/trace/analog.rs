//! From a channel's volts to logic levels.

use super::Reading;
use crate::error::{Result, refuse};

/// Levels are known only at the end, so every sample is kept.
const MAX_SAMPLES: usize = 50_000_000;

pub(super) fn within_limit(samples: usize) -> Result {
    if samples > MAX_SAMPLES {
        refuse!("an analog channel has more samples than the limit of {MAX_SAMPLES}");
    }
    Ok(())
}

/// The level at each sample. A sample that is not a number keeps the level before it.
pub(super) fn levels(name: &str, volts: &[f32], reading: &mut Reading) -> Vec<bool> {
    let (low, high) = low_and_high(volts);
    let swing = high - low;
    let (falls, rises) = match reading.thresholds {
        Some((falls, rises)) if falls < rises => (falls, rises),
        Some((middle, _)) => (middle - 0.05 * swing, middle + 0.05 * swing),
        // The line never moves, and its noise must not pass for edges.
        None if swing < 0.2 * high.max(1.0) => (0.8, 1.2),
        // The input levels of the I²C specification.
        None => (low + 0.3 * swing, low + 0.7 * swing),
    };
    reading.notes.push(format!(
        "`{name}` lies between {low:.2} V and {high:.2} V, and is taken as low under {falls:.2} V \
         and high over {rises:.2} V: `--threshold` sets others"
    ));

    let middle = falls.midpoint(rises);
    let first = volts.iter().find(|it| !it.is_nan());
    let mut level = first.is_none_or(|&first| first > middle);
    let (mut has_strayed, mut runts) = (false, 0);
    let follow = |&sample: &f32| {
        if sample > rises || sample < falls {
            runts += u64::from(has_strayed && level == (sample > rises));
            (level, has_strayed) = (sample > rises, false);
        } else {
            has_strayed |= if level {
                sample < middle
            } else {
                sample > middle
            };
        }
        level
    };
    let levels = volts.iter().map(follow).collect();
    if runts > 0 {
        reading.doubts.push(format!(
            "{runts} of the pulses on `{name}` get more than half way but not past the threshold, \
             and are left out: `--threshold` moves it"
        ));
    }
    levels
}

/// The median of the samples in each half of the range, which overshoot and edges do not move.
fn low_and_high(volts: &[f32]) -> (f32, f32) {
    // Oscilloscopes write a huge number for a sample that is off the screen.
    let mut sorted = Vec::from_iter(volts.iter().copied().filter(|it| it.abs() < 1e9));
    sorted.sort_unstable_by(f32::total_cmp);
    let outliers = (sorted.len() / 100).min(4 + sorted.len() / 100_000);
    let kept @ &[least, .., most] = &sorted[outliers..sorted.len() - outliers] else {
        return (0.0, 0.0);
    };
    let lower = kept.partition_point(|&it| it < least.midpoint(most));
    (kept[lower / 2], kept[(lower + kept.len() - 1) / 2])
}
