//! The levels of both syncs along one line, in pixels from its start.

use std::ops::Range;

use super::format::Interval;
use super::{SyncKind, Video};

/// Counted from the start of vertical sync: line 10 of 480i.
pub(crate) const FIRST_PROTECTED_LINE: u32 = 6;
const NO_PULSE: Range<u32> = 0..0;

impl Video {
    /// Each pixel at which a sync may change, and whether the line and the field sync are active
    /// from it on. `places` has the half-lines from vertical sync to each half of the line.
    pub(super) fn levels(
        &self,
        places: [u32; 2],
        missing: bool,
    ) -> impl Iterator<Item = (u32, bool, bool)> + use<> {
        let half = self.format.line_pixels / 2;
        let mut pulses = [NO_PULSE; 8];
        if !missing {
            let later = |pulse: Range<u32>| pulse.start + half..pulse.end + half;
            pulses[0..2].clone_from_slice(&self.pulses(places[0], true));
            pulses[2..4].clone_from_slice(&self.pulses(places[1], false).map(later));
            pulses[4..].clone_from_slice(&self.pseudo_pulses(places[0]));
        }
        let mut pixels = [0; 17];
        pixels[16] = half;
        for (index, pulse) in pulses.iter().enumerate() {
            (pixels[2 * index], pixels[2 * index + 1]) = (pulse.start, pulse.end);
        }
        pixels.sort_unstable();

        let (sync, vsync) = (self.sync, self.format.vsync_half_lines);
        let mut last = None;
        [0].into_iter().chain(pixels).filter_map(move |pixel| {
            if last.replace(pixel) == Some(pixel) {
                return None;
            }
            let line = pulses.iter().any(|pulse| pulse.contains(&pixel));
            let field = places[usize::from(pixel >= half)] < vsync;
            let line = match sync {
                SyncKind::Separate | SyncKind::Composite => line,
                SyncKind::And => line || field,
                SyncKind::Xor => line != field,
            };
            Some((pixel, line, field))
        })
    }

    /// The pulses that begin in the half-line at `place`.
    fn pulses(&self, place: u32, starts_line: bool) -> [Range<u32>; 2] {
        let format = self.format;
        let (width, vsync) = (format.sync_pixels, format.vsync_half_lines);
        let alone = |end| [0..end, NO_PULSE];
        let usual = alone(if starts_line { width } else { 0 });
        let is_equalising = place < 2 * vsync || place >= format.half_lines() - vsync;
        let has_half_lines = format.interlaced || format.interval == Interval::Equalised;
        let is_broad = place < vsync && (starts_line || has_half_lines);
        match format.interval {
            _ if self.sync != SyncKind::Composite => usual,
            Interval::TriLevel(start, end) if is_broad => [0..width, width + start..width + end],
            Interval::TriLevel(..) if has_half_lines && place < vsync + 2 => alone(width),
            _ if is_broad && has_half_lines => alone(format.line_pixels / 2 - width),
            _ if is_broad => alone(format.line_pixels - width),
            Interval::Equalised if is_equalising => alone(width / 2),
            _ => usual,
        }
    }

    /// In 480i they are 2.2 µs wide, and come every 8 µs from 9 µs after sync.
    fn pseudo_pulses(&self, place: u32) -> [Range<u32>; 4] {
        let line = self.format.line_pixels;
        let nth = (place / 2).checked_sub(FIRST_PROTECTED_LINE);
        if nth.is_none_or(|nth| nth >= self.protected) {
            return [NO_PULSE; 4];
        }
        let starts = [0, 1, 2, 3].map(|index| line / 7 + index * line / 8);
        starts.map(|start| start..start + line / 29)
    }
}
