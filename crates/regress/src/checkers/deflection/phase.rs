//! Where the flyback must land, and how near to that it stays once the loops have settled.

use lm12xx_bench::Progress;

use super::sync::Oscillator;
use crate::checkers::facts::Bit;
use crate::checkers::moment::{Grounds, Moment};
use crate::checkers::rule::Checker;
use crate::coverage::{Limit, Point, Stage};

const HPOS: u8 = 0x41;
pub(super) const HPCOFF: Bit = Bit(0x42, 4);
/// PAR and PIN_BAL.
pub(super) const CORRECTIONS: [u8; 2] = [0x43, 0x44];
/// Their full effect at the field's ends, in lines: 1 µs and 0.5 µs at 31 kHz.
const TILT: f64 = 12.0 / 382.0;
const BOW: f64 = 6.0 / 382.0;
/// The lines over which a mean is taken.
pub(super) const WINDOW: u64 = 24;
/// In clocks.
const MEAN_ERROR: f64 = 4.0;
pub(super) const JITTER: f64 = 3.0;
/// The target moves this little as the estimate of the line improves.
const LEAD_DRIFT: f64 = 0.01;
/// A correction is rounded to a clock, and may be that of a line or two before.
const CORRECTION_SLACK: f64 = 1.0;

/// The registers that place the flyback. PAR and PIN_BAL are from -127 to 127.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Target {
    pub hpos: u8,
    tilt: i16,
    bow: i16,
}

impl Target {
    pub fn of(now: &Moment) -> Option<Self> {
        let [tilt, bow] = CORRECTIONS.map(|at| match now.registers.byte(at).whole() {
            _ if now.bit(HPCOFF) == Some(true) => Some(0),
            Some(0x7F | 0x80) => Some(0),
            code => now
                .bit(HPCOFF)
                .and(code)
                .map(|code| i16::from(code) - 127 - i16::from(code >> 7)),
        });
        let hpos = now.registers.byte(HPOS).whole()?;
        let (tilt, bow) = tilt.zip(bow)?;
        Some(Self { hpos, tilt, bow })
    }

    pub fn is_bent(self) -> bool {
        (self.tilt, self.bow) != (0, 0)
    }
}

/// One settled line.
#[derive(Clone, Copy)]
pub(super) struct Landing {
    /// The clocks from the nearest leading edge of the sync to that of the flyback, or to that of
    /// the drive while it stands in.
    pub late: f64,
    /// The clocks from the drive to the flyback.
    pub delay: f64,
    /// Where it is in a field that PAR and PIN_BAL can be held to.
    pub place: Option<f64>,
    pub target: Target,
    pub oscillator: Oscillator,
}

/// The errors of the lines since the loops had to be settled.
#[derive(Default)]
pub(super) struct Errors {
    /// The least and the greatest.
    spread: Option<(f64, f64)>,
    /// The lines of this window, their errors, and PAR's part in their targets.
    lines: u64,
    sum: f64,
    tilt: f64,
    /// The rules under which they have ridden over a fault of the sync.
    fault: Option<Grounds>,
}

impl Errors {
    pub fn add(&mut self, now: &mut Moment, landing: Landing) -> Progress {
        let Landing {
            target, oscillator, ..
        } = landing;
        if !self.fault.is_some_and(|fault| now.is_waived(fault)) {
            self.fault = oscillator.fault.or(self.fault);
        }
        let line = oscillator.line;
        let place = match landing.place {
            _ if !target.is_bent() => 0.0,
            Some(place) => place,
            None => {
                (self.spread, self.lines, self.sum, self.tilt) = Default::default();
                return Ok(());
            }
        };
        let tilt = f64::from(target.tilt) / 127.0 * TILT * place * line;
        let bow = f64::from(target.bow) / 127.0 * BOW * place * place * line;
        let lead = (f64::from(target.hpos) - 128.0) / 512.0 * line + tilt + bow;
        let late = landing.late + lead;
        let slip = (late / line).round();
        let late = late - slip * line;
        // With its own pulse missing, the sync's place is only an estimate.
        if slip == 0.0 {
            let (least, most) = self.spread.unwrap_or((late, late));
            self.spread = Some((least.min(late), most.max(late)));
        }
        (self.lines, self.sum, self.tilt) = (self.lines + 1, self.sum + late, self.tilt + tilt);
        if self.lines < WINDOW {
            return Ok(());
        }
        let [mean, tilt] = [self.sum, self.tilt].map(|sum| sum / WINDOW as f64);
        (self.lines, self.sum, self.tilt) = Default::default();
        let spread = self.spread.map_or(0.0, |(least, most)| most - least);
        if !oscillator.is_in_range {
            return now.require(Checker::LOCK, spread <= line / 8.0, || {
                format!("hlock_o is 1, but the flyback drifts {spread:.0} clocks against the sync")
            });
        }
        if target.is_bent() {
            self.spread = None;
            now.hits.hit(Point::Limit, Limit::BentField as usize);
        }
        let stage = match landing.delay {
            0.0 => Stage::None,
            ..=20.0 => Stage::Quick,
            _ => Stage::Slow,
        };
        now.hits.cross(
            Point::Phase,
            [usize::from(target.hpos >> 7), stage as usize],
        );
        self.check(now, landing, [mean, tilt, spread])
    }

    fn check(&self, now: &Moment, landing: Landing, found: [f64; 3]) -> Progress {
        let (target, oscillator, [mean, tilt, spread]) =
            (landing.target, landing.oscillator, found);
        let (line, has_flyback) = (oscillator.line, landing.delay > 0.0);
        let slack = if target.is_bent() {
            CORRECTION_SLACK
        } else {
            0.0
        };
        let is_near = |mean: f64| mean.abs() <= MEAN_ERROR + slack;
        // The source's own jitter is no part of the loop's.
        let is_steady = spread <= JITTER + 2.0 * slack + oscillator.jitter + LEAD_DRIFT;
        if is_near(mean) && is_steady {
            return Ok(());
        }
        let bound: Grounds = match mean.abs() {
            _ if is_near(mean) => &["jitter"],
            error if error <= line / 16.0 => &["phase-error", "hpos-scale"],
            _ => &["hpos-scale"],
        };
        let bend: Grounds = match target.tilt {
            _ if !target.is_bent() => &[],
            0 => &["corrections", "correction-scale"],
            _ if is_near(mean - 2.0 * tilt) => {
                &["par-direction", "corrections", "correction-scale"]
            }
            _ => &["corrections", "correction-scale"],
        };
        let stage: Grounds = match (is_near(mean), has_flyback) {
            (true, _) => &[],
            (false, false) => &["drive-before-flyback"],
            (false, true) => &["flyback-delay"],
        };
        // From the likeliest cause to the least.
        let stand_in = if has_flyback { &[] } else { stage };
        let causes = [
            self.fault.unwrap_or(&[]),
            bend,
            stand_in,
            bound,
            stage,
            &["phase"],
        ];
        let is_excused = causes.iter().any(|grounds| now.excuses(grounds));
        let grounds = causes.into_iter().find(|grounds| !grounds.is_empty());
        let Target { hpos, .. } = target;
        let with = if target.is_bent() {
            " with PAR and PIN_BAL"
        } else {
            ""
        };
        now.require_on(Checker::PHASE, grounds.unwrap_or(&[]), is_excused, || match is_near(mean) {
            true => format!("the settled flyback wanders by {spread:.1} clocks, peak to peak"),
            false => format!(
                "the flyback settles {mean:.1} clocks from the target for HPOS 0x{hpos:02X}{with}"
            ),
        })
    }
}
