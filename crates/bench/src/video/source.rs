//! Plays a [`Video`] in real time, a line at a time.

use std::collections::VecDeque;

use super::{Line, Video};
use crate::Time;

/// A VCR changes heads this long before vertical sync.
const SWITCH_HALF_LINES: u32 = 13;

pub(crate) enum Event {
    Line(Line),
    /// Whether the line sync and the field sync are now active.
    Levels(bool, bool),
}

pub(crate) struct VideoSource {
    video: Video,
    origin: Time,
    /// The sum of the head switches so far, in ticks.
    shift: i64,
    lines_begun: u64,
    next_line: Time,
    /// What is still to come in this line.
    changes: VecDeque<(Time, bool, bool)>,
}

impl VideoSource {
    /// A source that takes over from `running`, in its phase if the timing is the same.
    pub fn new(video: Video, now: Time, running: Option<Self>) -> Self {
        let timing = |video: &Video| (video.format, video.offset);
        let origin = now + video.delay.unwrap_or_default();
        match running {
            Some(running) if video.delay.is_none() && timing(&running.video) == timing(&video) => {
                Self { video, ..running }
            }
            _ => Self {
                video,
                origin,
                shift: 0,
                lines_begun: 0,
                next_line: origin,
                changes: VecDeque::new(),
            },
        }
    }

    pub fn has_begun(&self) -> bool {
        self.lines_begun > 0
    }

    pub fn next(&self) -> Time {
        let change = self.changes.front();
        change.map_or(self.next_line, |&(time, ..)| time)
    }

    /// Passes the event at [`next`](Self::next). A line uses up one of `lines_to_skip`.
    pub fn pass(&mut self, lines_to_skip: &mut u32) -> Event {
        if let Some((_, line, field)) = self.changes.pop_front() {
            return Event::Levels(line, field);
        }
        let (video, format) = (self.video, self.video.format);
        let (field, half) = (format.half_lines(), format.line_pixels / 2);
        let place = |halves| ((2 * self.lines_begun + halves) % u64::from(field)) as u32;
        let [first, second, following] = [0, 1, 2].map(place);
        let since_first_missing = (first + field - video.missing_at % field * 2 % field) % field;
        let switch = field - SWITCH_HALF_LINES;
        let line = Line {
            start: self.next_line,
            format,
            half_lines: first,
            row: format.row(first),
            missing: *lines_to_skip > 0 || since_first_missing / 2 < video.missing,
            switched: video.head_switch_ns != 0 && first >= switch,
        };
        *lines_to_skip = lines_to_skip.saturating_sub(1);

        let step = |is_switch| i64::from(is_switch) * video.head_switch_ticks();
        for (pixel, line_sync, field_sync) in video.levels([first, second], line.missing) {
            let time = self.time_of(pixel, step(second == switch && pixel >= half));
            self.changes.push_back((time, line_sync, field_sync));
        }
        self.shift += step(second == switch || following == switch);
        self.lines_begun += 1;
        self.next_line = self.time_of(0, 0);
        Event::Line(line)
    }

    fn time_of(&self, pixel: u32, step: i64) -> Time {
        let pixels = self.lines_begun * u64::from(self.video.format.line_pixels) + u64::from(pixel);
        let plain = self.origin + self.video.pixels(pixels);
        Time(plain.0.saturating_add_signed(self.shift + step))
    }
}
