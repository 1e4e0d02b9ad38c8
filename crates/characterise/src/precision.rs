//! The datasheet's jitter, and the steps in which a fine core moves its edge.

use lm12xx_bench::{Format, Lockstep, Spread};

use crate::edges::after;
use crate::sources::Picture;
use crate::trial::{ALLOWED_LINES, Measured, Trials};
use crate::{Mode, Row, figure};

/// The LM1229's typical jitter.
pub const DATASHEET_JITTER_NS: f64 = 1.8;

/// This many rates lie on each side of the format's, out to 0.5 %.
const RATES_EACH_SIDE: u16 = 10;
const JITTER_LINES: usize = 525;
const BEND_STEP_NS: f64 = 12.0;
/// Far less than the full PAR and PIN_BAL give, and more than jitter does.
const LEAST_BEND_NS: f64 = 500.0;

/// The format at whose line rate the datasheet measures jitter.
pub fn jitter_format() -> &'static Format {
    Format::named("480p").expect("480p is a format")
}

/// The jitter from sync to drive, as rms and peak to peak: each the median over the rates. A fine
/// core gets a front end of `phases`; with `None`, the core must be a plain one.
pub fn jitter(phases: Option<u8>, pair: &dyn Fn() -> Lockstep) -> Measured<Row> {
    let trials = &mut Trials::new(Mode::of(jitter_format()), pair);
    let front_end = phases.map_or(String::new(), |count| format!("phases {count}"));
    let settling = 2 * ALLOWED_LINES as usize;
    let mut found = Vec::new();
    for index in 0..=2 * RATES_EACH_SIDE {
        let side = f64::from(index) / f64::from(RATES_EACH_SIDE) - 1.0;
        let hz = trials.mode.format_hz * (1.0 + 0.005 * side);
        // A delay of whole clocks would spare loop 2 the front end's rounding.
        let delay_ns = 1500 + 37 * index;
        let edges = trials.play(&format!(
            "{front_end}\nflyback {delay_ns}ns\nhsync {hz:.3}Hz\nwrite HPOS 0x80 0x88\nwait {} lines",
            settling + JITTER_LINES
        ))?;
        let syncs = &edges.sync.rises[settling..settling + JITTER_LINES];
        let late = |&sync: &f64| Some(edges.ns(after(&edges.drive_low.falls, sync)?));
        let spread: Option<Spread> = syncs.iter().map(late).collect();
        found.push(spread.filter(|_| edges.is_locked_from(syncs[0])));
    }
    let found: Option<Vec<_>> = found.into_iter().collect();
    let median = |of: fn(&Spread) -> f64| {
        let mut values: Vec<_> = found.as_ref()?.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        Some(values[values.len() / 2])
    };
    let bound = |bounded| match phases == Some(bounded) {
        true => DATASHEET_JITTER_NS,
        false => f64::INFINITY,
    };
    let figures = vec![
        figure::RMS.at_most(median(Spread::rms), bound(16)),
        figure::PEAK_TO_PEAK.at_most(median(Spread::peak_to_peak), bound(64)),
    ];
    Ok(trials.row(phases.unwrap_or(1), figures))
}

/// For a fine core with 64 phases: the least that an HPOS code moves the edge, and the most that
/// PAR and PIN_BAL move it from one line to the next.
pub fn fine_steps(pair: &dyn Fn() -> Lockstep) -> Measured<Row> {
    let trials = &mut Trials::new(Mode::of(jitter_format()), pair);
    let least = hpos_step(trials)?;
    let mut most = Some(0.0_f64);
    for codes in ["0x00 0x00", "0x00 0xFF", "0xFF 0x00", "0xFF 0xFF"] {
        let step = bend_step(trials, codes)?;
        most = most.zip(step).map(|(a, b)| a.max(b));
    }
    let figures = vec![
        // A smaller move could be jitter.
        figure::HPOS_STEP.between(least, DATASHEET_JITTER_NS, f64::INFINITY),
        figure::BEND_STEP.at_most(most, BEND_STEP_NS),
    ];
    Ok(trials.row(64, figures))
}

fn hpos_step(trials: &mut Trials) -> Measured<Option<f64>> {
    let codes = (1..=0xFF).chain([0]);
    let writes = String::from_iter(codes.map(|code| format!("write HPOS {code}\nwait 8 lines\n")));
    let edges = trials.play(&format!(
        "video {}\nflyback 2.03us\nwrite HPOS 0 0x88\nwait {} lines\n{writes}",
        jitter_format().name,
        2.0 * ALLOWED_LINES
    ))?;
    // A code's places are those of the last lines before the next write. Jitter must not bridge the
    // gap to the next code's.
    let places = |&write: &f64| {
        let end = edges.video.partition_point(|&(start, _)| start < write);
        let lines = edges.video[end - 4..end].iter();
        lines
            .map(|&(start, _)| after(&edges.flyback.rises, start))
            .collect()
    };
    let codes: Option<Vec<Spread>> = edges.writes[1..].iter().map(places).collect();
    let gap = |pair: &[Spread]| edges.ns(pair[0].min - pair[1].max);
    Ok(codes.and_then(|codes| codes.windows(2).map(gap).reduce(f64::min)))
}

fn bend_step(trials: &mut Trials, codes: &str) -> Measured<Option<f64>> {
    let setup = format!("write PAR {codes}");
    let Picture {
        edges,
        lines,
        is_locked,
    } = Picture::play(trials, jitter_format(), "", &setup)?;
    let bend: Spread = lines.iter().map(|&(_, late)| edges.ns(late)).collect();
    let neighbours = lines
        .windows(2)
        .filter(|pair| pair[0].0.half_lines < pair[1].0.half_lines);
    let steps = neighbours.map(|pair| edges.ns((pair[1].1 - pair[0].1).abs()));
    let is_bent = is_locked && bend.peak_to_peak() >= LEAST_BEND_NS;
    Ok(steps.reduce(f64::max).filter(|_| is_bent))
}
