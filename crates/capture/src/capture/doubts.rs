//! Signs that a recording does not show the bus as it was.

use lm12xx_bench::Time;
use lm12xx_model::{Inputs, Pin};

use super::frames::Frame;

/// Fast mode's least time for SCL high, and between SCL's edge and a START or STOP.
const SHORTEST: Time = Time::from_ns(600);

/// A recording that was triggered on a START, or begun later, has lost that transfer.
pub(super) fn late_start(frames: &[Frame]) -> Option<String> {
    let first = frames.first().filter(|frame| frame.start.is_none())?;
    let clocks = first.whole_cells().len();
    // One is SCL coming up with the supply.
    (clocks > 1).then(|| {
        format!(
            "{clocks} clocks came before the first START, and the core ignores them: if the \
             recording began inside a transfer, record again with some time before the trigger"
        )
    })
}

/// When a START or STOP first seems to have fallen between two samples.
///
/// SDA may move in the same sample as SCL all through a sound recording, so that counts only where
/// the clocks round it do not make a transfer.
pub(super) fn lost_condition(frames: &[Frame], sample: Time) -> Option<Time> {
    let in_frame = |frame: &Frame| {
        let cells = frame.whole_cells();
        let clock = cells.get(7)?.rise - cells[6].rise;
        if sample < SHORTEST && sample * 4 < clock {
            return None;
        }
        if frame.start.is_none() {
            let is_lost = frame.falls_from_idle || sample * 3 > clock;
            // A controller clears the bus with clocks alone, and SDA high.
            return (is_lost && cells.iter().any(|cell| !cell.level)).then(|| frame.begins());
        }
        let is_ragged = frame.is_ended && cells.len() % 9 != 0;
        let is_suspect = |&at: &usize| {
            let cell = cells[at];
            let is_pause = cells
                .get(at + 1)
                .map_or(!frame.is_ended && cell.level, |next| {
                    next.handover - cell.rise > clock * 3
                });
            let follows_byte = at > 0 && at % 9 == 0;
            follows_byte && (cell.moves_at_rise || cell.falls_at_end) && (is_ragged || is_pause)
        };
        // With whole clocks lost as well, there is no telling where bytes end.
        let anywhere = || {
            cells
                .iter()
                .position(|cell| is_ragged && cell.moves_at_rise)
        };
        let at = (0..cells.len()).find(is_suspect).or_else(anywhere)?;
        Some(cells[at].rise)
    };
    frames.iter().find_map(in_frame)
}

/// SCL's usual period, spikes and all, if the cores cannot follow it.
pub(super) fn too_fast(edges: &[(Time, Inputs)]) -> Option<Time> {
    let is_rise = |pair: &&[(Time, Inputs)]| pair[1].1.get(Pin::Scl) > pair[0].1.get(Pin::Scl);
    let rises = Vec::from_iter(edges.windows(2).filter(is_rise).map(|pair| pair[1].0));
    let mut periods = Vec::from_iter(rises.windows(2).map(|pair| pair[1] - pair[0]));
    periods.sort_unstable();
    let usual = *periods.get(periods.len() / 2)?;
    (periods.len() >= 8 && usual < SHORTEST * 3).then_some(usual)
}
