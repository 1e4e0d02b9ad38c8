//! The low time of `hdrive_o`: a soft start, and then half of each line.

use lm12xx_bench::Progress;

use super::mode::{Limits, Scan};
use crate::checkers::moment::{Grounds, Moment};
use crate::checkers::rule::Checker;
use crate::coverage::Point;

/// The soft start takes 60 ± 4 lines. No ramp of that length is near half duty by the first of these
/// pulses, or at its end by the second. By the third it is over.
const STILL_LOW: u64 = 50;
const STILL_GROWING: u64 = 54;
const FULLY_STARTED: u64 = 65;
/// In per cent.
const LEAST: f64 = 48.0;
const MOST: f64 = 52.0;

const GRADUAL: Grounds = &["soft-start"];
const TIMED: Grounds = &["soft-start-time", "soft-start", "drive-duty"];

pub(super) struct Duty {
    /// Whether the pulses counted are known to be the first since the drive stood still.
    is_from_rest: bool,
    pulses: u64,
    /// The line and the low time of the last pulse, and of one that was still growing.
    last: (u64, u64),
    growing: Option<(u64, u64)>,
    /// The highest duty so far.
    reached: f64,
}

impl Duty {
    pub const UNKNOWN: Self = Self {
        is_from_rest: false,
        pulses: 0,
        last: (0, 0),
        growing: None,
        reached: 0.0,
    };

    pub const AT_REST: Self = Self {
        is_from_rest: true,
        ..Self::UNKNOWN
    };

    /// The drive has been told to stop or to start.
    pub fn count_anew(&mut self) {
        *self = Self {
            is_from_rest: self.is_from_rest && self.pulses == 0,
            ..Self::UNKNOWN
        };
    }

    /// Whether the last pulse was of this run. The first few may still be those of an earlier one.
    pub fn is_under_way(&self) -> bool {
        self.is_from_rest || self.pulses > 2
    }

    /// A pulse that follows no other of its run.
    pub fn check_first(&mut self, now: &Moment, low: u64, limits: Limits) -> Progress {
        self.pulses += 1;
        let (share, line) = (if self.is_from_rest { low } else { 0 }, limits.longest);
        let message =
            || format!("the first pulse of hdrive_o is {low} clocks, over 10 % of a line");
        now.require_on(Checker::DRIVE_DUTY, GRADUAL, share * 3 < line, message)?;
        now.require_on(Checker::DRIVE_DUTY, TIMED, share * 10 < line, message)
    }

    pub fn check(&mut self, now: &mut Moment, low: u64, line: u64, scan: Scan) -> Progress {
        self.pulses += 1;
        let is_steady = std::mem::replace(&mut self.last, (line, low))
            .0
            .abs_diff(line)
            <= 2;
        let Some(mode) = scan.mode else {
            return Ok(());
        };
        // While the length changes, the low time may be a share of any line that is allowed.
        let (shortest, longest) = match is_steady {
            true => (line, line),
            false => (
                scan.limits.shortest.min(line),
                scan.limits.longest.max(line),
            ),
        };
        let percent_of = |line| 100.0 * low as f64 / line as f64;
        let (least, most) = (percent_of(longest), percent_of(shortest));
        let (pulses, is_from_rest) = (self.pulses, self.is_from_rest);
        now.hits.hit_if(
            is_from_rest && pulses == FULLY_STARTED,
            Point::SoftStart,
            mode.0,
        );

        let message = || {
            let duty = percent_of(line);
            format!("hdrive_o is low for {duty:.1} % of line {pulses} of its run")
        };
        let require = |grounds, holds| now.require_on(Checker::DRIVE_DUTY, grounds, holds, message);
        let is_started = pulses >= FULLY_STARTED;
        let has_been_full = self.reached >= LEAST || pulses > 4 * FULLY_STARTED;
        require(
            &[],
            least <= MOST && (most >= LEAST || !is_started || !has_been_full),
        )?;
        require(TIMED, most >= LEAST || !is_started)?;
        require(TIMED, least <= LEAST || !is_from_rest || pulses > STILL_LOW)?;
        require(GRADUAL, is_started || most >= self.reached.min(LEAST) - 2.0)?;
        if self.is_under_way() {
            self.reached = self.reached.max(least);
        }

        if is_from_rest && is_steady && pulses == STILL_GROWING {
            self.growing = Some(self.last);
        }
        let is_comparable = |then: &mut (u64, u64)| is_started && is_steady && then.0 == line;
        let has_grown = self
            .growing
            .take_if(is_comparable)
            .is_none_or(|then| then.1 < low);
        now.require_on(Checker::DRIVE_DUTY, TIMED, has_grown, || {
            format!("the soft start of hdrive_o is over within {STILL_GROWING} lines")
        })
    }
}
