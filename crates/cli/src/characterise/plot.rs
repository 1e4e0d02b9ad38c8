//! Draws lock transients.

use anyhow::Result;
use lm12xx_characterise::{Report, Transient};
use lm12xx_model::CLOCK_HZ;
use plotters::coord::Shift;
use plotters::prelude::*;

/// Three of Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 3] = [
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
];
const FONT: &str = "sans-serif";
const LINES_BEFORE_SYNC: f64 = 5.0;

struct Panel {
    title: &'static str,
    /// The axis runs from minus this to plus this.
    limit: f64,
    points: fn(&Transient) -> Vec<(f64, f64)>,
}

/// The SVG text of a mode's slowest acquisitions: the phase above, the line length below.
pub fn draw(report: &Report) -> Result<String> {
    let mut text = String::new();
    let root = SVGBackend::with_string(&mut text, (860, 600)).into_drawing_area();
    root.fill(&WHITE)?;
    let title = format!(
        "Slowest locks in the {:.1} kHz mode; a ring marks the rise of HLOCK",
        report.mode.khz
    );
    let (upper, lower) = root.titled(&title, (FONT, 20))?.split_vertically(300);
    let phase = Panel {
        title: "flyback after sync, µs",
        limit: 550.0 / report.mode.khz,
        points: |run| {
            run.phases
                .iter()
                .map(|&(at, clocks)| (at, clocks * 1e6 / CLOCK_HZ as f64))
                .collect()
        },
    };
    let length = Panel {
        title: "line against free run, %",
        limit: 13.0,
        points: |run| run.lengths.clone(),
    };
    phase.draw(&upper, &report.slowest, true)?;
    length.draw(&lower, &report.slowest, false)?;
    root.present()?;
    drop((root, upper, lower));
    Ok(text)
}

impl Panel {
    fn draw(
        &self,
        area: &DrawingArea<SVGBackend, Shift>,
        runs: &[Transient],
        is_upper: bool,
    ) -> Result<()> {
        let slowest = runs
            .iter()
            .map(|run| run.lock.unwrap_or(200.0))
            .fold(20.0, f64::max);
        let shown = -LINES_BEFORE_SYNC..2.0 * slowest;
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .x_label_area_size(if is_upper { 20 } else { 44 })
            .y_label_area_size(56)
            .build_cartesian_2d(shown.clone(), -self.limit..self.limit)?;
        let whole = |value: &f64| format!("{value:.0}");
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 16))
            .x_label_formatter(&whole)
            .y_label_formatter(&whole)
            .x_desc(if is_upper {
                ""
            } else {
                "lines from the first sync pulse"
            })
            .y_desc(self.title)
            .draw()?;
        for (run, colour) in runs.iter().zip(COLOURS) {
            let mut points = (self.points)(run);
            points.retain(|(at, _)| shown.contains(at));
            // Dots, since the phase wraps and a line would join its two ends.
            chart
                .draw_series(
                    points
                        .iter()
                        .map(|&point| Circle::new(point, 2, colour.filled())),
                )?
                .label(format!("{:.3} kHz", run.hz / 1e3))
                .legend(move |(x, y)| Circle::new((x + 10, y), 4, colour.filled()));
            let locked = run
                .lock
                .and_then(|lock| points.iter().find(|&&(at, _)| at >= lock));
            chart
                .draw_series(locked.map(|&point| Circle::new(point, 7, colour.stroke_width(2))))?;
        }
        if is_upper {
            let mut legend = chart.configure_series_labels();
            legend
                .position(SeriesLabelPosition::UpperRight)
                .label_font((FONT, 16))
                .background_style(WHITE)
                .border_style(BLACK.mix(0.3))
                .draw()?;
        }
        Ok(())
    }
}
