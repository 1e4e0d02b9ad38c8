//! The trials of one mode, and the figures that come from them.

use std::num::NonZeroU16;

use lm12xx_bench::Lockstep;
use lm12xx_model::CLOCK_HZ;

use crate::figure::{self, Figure};
use crate::transient::SETTLED_LINES;
use crate::trial::{ALLOWED_LINES, Measured, Source, Trials};
use crate::{Mode, Transient};

const CAPTURE_PERCENT: f64 = 6.0;
const NO_LOCK_PERCENT: f64 = 15.0;
pub(crate) const PHASE_CLOCKS: f64 = 4.0;
/// A flyback is on target if it is within the mean error and half the jitter that are allowed.
const ON_TARGET_CLOCKS: f64 = PHASE_CLOCKS + 1.5;
const LINE_PERCENT: f64 = 12.5;
/// The moments of a line at which HOFF is written.
const STOP_PHASES: u16 = 8;
const UNLOCK_LINES: f64 = 32.0;
/// The search for the capture range: its step, and the most phases that it tries at each rate.
const CAPTURE_STEP_PERCENT: f64 = 0.25;
const CAPTURE_PHASES: u16 = 4;

/// What was measured in one mode.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The mode.
    pub mode: Mode,
    /// The same quantities, in the same order, for every mode.
    pub figures: Vec<Figure>,
    /// The slowest acquisition from 6 % below, from the mode's format, and from 6 % above.
    pub slowest: Vec<Transient>,
    /// Cycles simulated.
    pub cycles: u64,
}

/// Measures `mode`, starting sync at `phases` even phases. `pair` gives a new LM1229 for each trial.
pub fn characterise(
    mode: Mode,
    phases: NonZeroU16,
    pair: &dyn Fn() -> Lockstep,
) -> Measured<Report> {
    let (trials, phases) = (&mut Trials::new(mode, pair), phases.get());
    let [free_run, first_pulse, soft_start, duty] = free_run(trials)?;
    let mut figures = vec![free_run];
    figures.extend(capture(trials, phases.min(CAPTURE_PHASES))?);

    let (mut all, mut slowest) = (Vec::new(), Vec::new());
    for hz in [
        mode.hz_off_by(-CAPTURE_PERCENT),
        mode.format_hz,
        mode.hz_off_by(CAPTURE_PERCENT),
    ] {
        let sweep = (0..phases).map(|index| acquire(trials, Source::nth(hz, index, phases)));
        let sweep = sweep.collect::<Measured<Vec<_>>>()?;
        let time = |run: &&Transient| run.lock.unwrap_or(f64::INFINITY);
        slowest.extend(
            sweep
                .iter()
                .max_by(|a, b| time(a).total_cmp(&time(b)))
                .cloned(),
        );
        all.extend(sweep);
    }
    // A trial without the value makes the worst case unknown.
    let worst = |value: fn(&Transient) -> Option<f64>| {
        all.iter()
            .try_fold(0.0, |most, run| Some(value(run)?.max(most)))
    };
    figures.extend([
        figure::LOCK.at_most(worst(|run| run.lock.map(f64::ceil)), ALLOWED_LINES),
        figure::SETTLING.at_most(
            worst(|run| run.last_off_by(ON_TARGET_CLOCKS).map(f64::ceil)),
            2.0 * ALLOWED_LINES,
        ),
        figure::UNLOCK.at_most(worst(|run| run.unlock.map(f64::ceil)), UNLOCK_LINES),
        figure::PHASE_ERROR.at_most(worst(|run| Some(run.settled()?.0.abs())), PHASE_CLOCKS),
        figure::JITTER.at_most(worst(|run| Some(run.settled()?.1)), 3.0),
        figure::WORST_LINE.at_most(worst(Transient::worst_line), LINE_PERCENT),
        figure::LAST_LINE.at_most(last_line(trials)?, LINE_PERCENT),
    ]);

    for (quantity, hpos) in [(figure::HPOS_00, 0x00), (figure::HPOS_FF, 0xFF)] {
        let source = Source {
            hpos,
            ..Source::nth(mode.format_hz, 0, 1)
        };
        let percent = |clocks| 100.0 * clocks / source.line();
        let mean = acquire(trials, source)?
            .settled()
            .map(|(mean, _)| percent(mean));
        let target = 100.0 * (128.0 - f64::from(hpos)) / 512.0;
        figures.push(quantity.near(mean, target, percent(PHASE_CLOCKS)));
    }
    figures.extend([first_pulse, soft_start, duty]);
    Ok(Report {
        mode,
        figures,
        slowest,
        cycles: trials.cycles,
    })
}

/// Long enough for the slowest lock and settling that are allowed; then the source stops.
fn acquire(trials: &mut Trials, source: Source) -> Measured<Transient> {
    let lines = 2.0 * ALLOWED_LINES + SETTLED_LINES + 3.0;
    let edges = trials.with_sync(source, lines, UNLOCK_LINES + 4.0)?;
    Ok(Transient::new(trials.mode, source, &edges))
}

/// The two ends of the capture range, and the count of locks to a source that is far off.
fn capture(trials: &mut Trials, phases: u16) -> Measured<[Figure; 3]> {
    let (mode, mut false_locks) = (trials.mode, 0.0);
    let mut ends = [0.0; 2];
    for (end, sign) in ends.iter_mut().zip([-1.0, 1.0]) {
        let sources = |percent: f64| {
            (0..phases).map(move |index| Source::nth(mode.hz_off_by(sign * percent), index, phases))
        };
        for source in sources(NO_LOCK_PERCENT) {
            let edges = trials.with_sync(source, 2.0 * ALLOWED_LINES, 0.0)?;
            false_locks += f64::from(!edges.lock.rises.is_empty());
        }

        // Bisection, in steps.
        let (mut inside, mut outside) = (0.0, NO_LOCK_PERCENT / CAPTURE_STEP_PERCENT);
        'search: while outside - inside > 1.0 {
            let middle = f64::midpoint(inside, outside).floor();
            for source in sources(middle * CAPTURE_STEP_PERCENT) {
                let edges = trials.with_sync(source, ALLOWED_LINES + SETTLED_LINES, 0.0)?;
                if !Transient::new(mode, source, &edges).locked_in_time() {
                    outside = middle;
                    continue 'search;
                }
            }
            inside = middle;
        }
        // Adding zero keeps -0 out of the table.
        *end = sign * inside * CAPTURE_STEP_PERCENT + 0.0;
    }
    Ok([
        figure::CAPTURE_LOW.at_most(Some(ends[0]), -CAPTURE_PERCENT),
        figure::CAPTURE_HIGH.between(Some(ends[1]), CAPTURE_PERCENT, f64::INFINITY),
        figure::FALSE_LOCKS.at_most(Some(false_locks), 0.0),
    ])
}

/// By how many per cent the drive's last line is off, wherever in it HOFF comes.
fn last_line(trials: &mut Trials) -> Measured<Option<f64>> {
    let mut worst = 0.0_f64;
    for index in 0..STOP_PHASES {
        let edges = trials.stopping(f64::from(index) / f64::from(STOP_PHASES))?;
        let [.., start, end] = edges.drive_low.falls[..] else {
            return Ok(None);
        };
        worst = worst.max(((end - start) / trials.mode.line - 1.0).abs() * 100.0);
    }
    Ok(Some(worst))
}

/// The rate, the first low time, the length of the soft start and the final low time.
fn free_run(trials: &mut Trials) -> Measured<[Figure; 4]> {
    const STEADY: std::ops::Range<usize> = 70..320;
    let drive = trials.without_sync()?.drive_low;
    let lows: Vec<_> = std::iter::zip(&drive.rises, &drive.falls)
        .map(|(start, end)| (end - start).round())
        .collect();
    let count = STEADY.len() as f64;
    let line = drive
        .falls
        .get(STEADY.end)
        .map(|end| (end - drive.falls[STEADY.start]) / count);
    let steady = lows.get(STEADY);
    let percent = |low: Option<f64>| Some(100.0 * low? / line?);
    // The soft start ends with the first pulse that is as long as a steady one.
    let full = steady.and_then(|steady| steady.iter().copied().reduce(f64::min));
    let growing = full.and_then(|full| lows.iter().position(|&low| low >= full));
    let khz = trials.mode.khz;
    Ok([
        figure::FREE_RUN.near(
            line.map(|line| CLOCK_HZ as f64 / line / 1e3),
            khz,
            khz * 0.005,
        ),
        figure::FIRST_PULSE.at_most(percent(lows.first().copied()), 10_f64.next_down()),
        figure::SOFT_START.near(growing.map(|before| before as f64 + 1.0), 60.0, 4.0),
        figure::DUTY.near(
            percent(steady.map(|steady| steady.iter().sum::<f64>() / count)),
            50.0,
            2.0,
        ),
    ])
}
