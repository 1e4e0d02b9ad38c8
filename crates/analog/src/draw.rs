//! Draws a field: the card follows the sync pulses, and the beam follows flyback and the ramp.

use std::array;

use crate::{
    AnalogInputs, Field, Picture, Rgb, Size, card,
    codes::share_of,
    pulses::{Edges, Train},
    tube::{Guns, Trace, Tube},
};

/// The part of a line and of a field that holds the card, counted from the sync pulse.
const CARD_ACROSS: (f64, f64) = (0.20, 0.98);
/// Unless the source has a format, and so active lines.
const CARD_DOWN: (f64, f64) = (0.11, 0.89);
/// When the beam jumps back, in lines after flyback starts. It centres the card of a flyback on sync.
const JUMP: f64 = (CARD_ACROSS.0 + CARD_ACROSS.1 - 1.0) / 2.0;
/// Samples along a line for each pixel.
const SAMPLES: usize = 2;
/// The least height of a line, as a share of its usual one: lines closer than this pile up.
const THINNEST: f64 = 0.1;

/// How a field is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The analog control pins.
    pub inputs: AnalogInputs,
    /// The picture's size.
    pub size: Size,
    /// Whether the OSD box is on.
    pub osd: bool,
    /// The part of the screen that fills the picture.
    pub zoom: Zoom,
}

/// An enlargement of part of the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zoom {
    /// How many times larger it is drawn.
    pub factor: f64,
    /// Its middle, in screen widths and heights from the top left.
    pub middle: (f64, f64),
}

impl Default for View {
    fn default() -> Self {
        Self {
            inputs: AnalogInputs::default(),
            size: Size::default(),
            osd: true,
            zoom: Zoom {
                factor: 1.0,
                middle: (0.5, 0.5),
            },
        }
    }
}

impl Field {
    /// The screen, with each part of each line under the codes in force at its time.
    pub fn draw(&self, view: &View) -> Picture {
        let width = usize::from(view.size.width());
        let mut screen = vec![[0.0; 3]; width * usize::from(view.size.height())];
        let frame = self.frame();
        for scan in frame.iter().filter_map(|field| Scan::new(field, view)) {
            scan.draw(&mut screen, width, frame.len());
        }
        // The cast saturates, as the phosphor does.
        let level = |light: f32| (light * 255.0).round() as u8;
        Picture {
            size: view.size,
            pixels: screen.into_iter().map(|pixel| pixel.map(level)).collect(),
        }
    }
}

/// A field made ready to draw. Times are in cycles.
struct Scan<'a> {
    field: &'a Field,
    osd: bool,
    zoom: Zoom,
    tube: Tube,
    /// One for each of the field's changes.
    guns: Vec<Guns>,
    retraces: Train,
    /// The source's lines and fields. With either one missing there is no video.
    source: Option<(Train, Train)>,
}

impl<'a> Scan<'a> {
    fn new(field: &'a Field, view: &View) -> Option<Self> {
        let length = (field.cycles.end - field.cycles.start) as f64;
        let tube = Tube::new(field.chip, view.inputs);
        let train = |edges: &Edges| Train::new(&edges.pulses(&field.cycles), length);
        Some(Self {
            field,
            osd: view.osd,
            zoom: view.zoom,
            guns: field
                .changes
                .iter()
                .map(|(_, out)| tube.guns(out))
                .collect(),
            tube,
            retraces: Train::new(&field.retraces(), length)?,
            source: match Vec::from_iter(field.source.iter().map(|line| line.start)) {
                none if none.is_empty() => train(&field.hsync),
                starts => Train::new(&starts, length),
            }
            .zip(train(&field.vsync)),
        })
    }

    /// The lines of interlaced `fields` share the height.
    fn draw(&self, screen: &mut [[f32; 3]], width: usize, fields: usize) {
        let Zoom { factor, middle } = self.zoom;
        let Train { starts, period } = &self.retraces;
        for (index, &retrace) in starts.iter().enumerate() {
            let start = retrace + JUMP * period;
            // Lines abut despite jitter, but a missing one leaves its gap.
            let gap = starts.get(index + 1).map(|next| next - retrace);
            let end = start + gap.filter(|&gap| gap < 1.5 * period).unwrap_or(*period);
            let (from, to) = (self.progress(start), self.progress(end));
            let (_, outputs) = &self.field.changes[self.change_at((start + end) / 2.0)];
            let trace = self.tube.trace(outputs, from, to);
            let thickness = (trace.bottom - trace.top).abs().max(THINNEST * (to - from));
            let thickness = factor * thickness / fields as f64;
            let height = 0.5 + factor * ((trace.top + trace.bottom) / 2.0 - middle.1);
            if (height - 0.5).abs() < 0.5 + thickness {
                let samples = self.sweep(start, &trace, width * SAMPLES);
                deposit(
                    screen,
                    &focus(&samples, factor * trace.spot),
                    height,
                    thickness,
                );
            }
        }
    }

    /// How far through the field `time` is, from 0 to 1.
    fn progress(&self, time: f64) -> f64 {
        let cycles = &self.field.cycles;
        share_of((cycles.start as f64, cycles.end as f64), time)
    }

    fn change_at(&self, time: f64) -> usize {
        let changes = &self.field.changes;
        changes
            .partition_point(|&(cycle, _)| cycle as f64 <= time)
            .saturating_sub(1)
    }

    /// The light at `count` places across the screen, on the line that starts at `start`.
    fn sweep(&self, start: f64, trace: &Trace, count: usize) -> Vec<Rgb> {
        let period = self.retraces.period;
        let osd_row = share_of(CARD_DOWN, self.progress(start));
        let light = |index: usize| {
            let across = ((index as f64 + 0.5) / count as f64 - 0.5) / self.zoom.factor;
            let phase = 0.5 + (across + self.zoom.middle.0 - 0.5) / trace.width;
            if !(0.0..1.0).contains(&phase) {
                return [0.0; 3];
            }
            let time = start + phase * period;
            // An OSD generator runs from the flyback, so the box stays with the raster.
            let osd = card::osd(share_of(CARD_ACROSS, phase + JUMP), osd_row).filter(|_| self.osd);
            self.guns[self.change_at(time)].light(self.video(time - trace.delay * period), osd)
        };
        (0..count).map(light).collect()
    }

    fn video(&self, time: f64) -> Rgb {
        let Some((lines, fields)) = &self.source else {
            return [0.0; 3];
        };
        let known = &self.field.source;
        if !known.is_empty() {
            let line = known[known
                .partition_point(|line| line.start <= time)
                .saturating_sub(1)];
            let x = share_of(CARD_ACROSS, (time - line.start) / lines.period);
            return line.down.map_or([0.0; 3], |y| card::video(x, y));
        }
        let start = lines.start_of(time);
        let x = share_of(CARD_ACROSS, (time - start) / lines.period);
        let y = share_of(CARD_DOWN, fields.phase(start + JUMP * lines.period));
        card::video(x, y)
    }
}

/// A line's pixels: each the mean of its samples, and of those that a spot of that width reaches.
fn focus(samples: &[Rgb], spot: f64) -> Vec<Rgb> {
    let reach = (spot * samples.len() as f64 / 2.0).round() as usize;
    let pixel = |first: usize| {
        let end = samples.len().min(first + SAMPLES + reach);
        let lit = &samples[first.saturating_sub(reach)..end];
        array::from_fn(|c| lit.iter().map(|light| light[c]).sum::<f64>() / lit.len() as f64)
    };
    (0..samples.len()).step_by(SAMPLES).map(pixel).collect()
}

/// Adds a line to the rows that it covers. `middle` and `thickness` are in screen heights.
fn deposit(screen: &mut [[f32; 3]], line: &[Rgb], middle: f64, thickness: f64) {
    let rows = screen.chunks_exact_mut(line.len());
    let [top, bottom] = [-0.5, 0.5].map(|side| (middle + side * thickness) * rows.len() as f64);
    for (index, row) in rows
        .enumerate()
        .take(bottom.ceil() as usize)
        .skip(top as usize)
    {
        let cover = bottom.min(index as f64 + 1.0) - top.max(index as f64);
        for (sum, light) in row.as_flattened_mut().iter_mut().zip(line.as_flattened()) {
            *sum += (cover * light) as f32;
        }
    }
}
