//! The place of the picture, and how far from it the lines after a vertical interval may land.

use lm12xx_bench::{Progress, Spread};
use lm12xx_model::Flag;

use super::fine::NS;
use super::phase::{Target, WINDOW};
use super::sync::LINES_TO_LOCK;
use crate::checkers::moment::{Grounds, Held, Moment};
use crate::checkers::rule::Checker;
use crate::coverage::{Point, Source};

/// No field is longer: 48 kHz over 50 Hz, and 6 % more.
const MOST_LINES: u64 = 1_020;

/// A source's checker, the other rules whose waivers excuse it, and its name.
pub(super) fn terms_of(source: Source) -> (Checker, Grounds, &'static str) {
    match source {
        Source::Serrated => (Checker::COMPOSITE_SYNC, &["equalising"], "serrated sync"),
        Source::And => (Checker::COMPOSITE_SYNC, &["lock-hold"], "AND sync"),
        Source::Xor => (Checker::COMPOSITE_SYNC, &[], "XOR sync"),
        Source::Missing => (Checker::MISSING_SYNC, &["lock-hold"], "pulses missing"),
        Source::CopyProtection => (Checker::COPY_PROTECTION, &["equalising"], "copy protection"),
        Source::EarlySwitch | Source::LateSwitch => {
            (Checker::HEAD_SWITCH, &["equalising"], "a head switch")
        }
    }
}

/// The field in progress.
#[derive(Clone, Copy)]
struct Field {
    source: Source,
    is_second: bool,
    /// When its picture begins, and where that of the field before came to rest.
    top: f64,
    place: f64,
}

#[derive(Default)]
pub(super) struct Picture {
    /// The target and the stage's last upset, while the drive runs in lock with no correction.
    setting: Held<Option<(Target, u64)>>,
    /// The lines that the loops still have in which to settle.
    unsettled: u64,
    /// The settled lines at the end of this field.
    rest: Spread,
    field: Option<Field>,
}

impl Picture {
    pub fn follow(&mut self, now: &Moment, upset: Option<u64>) {
        let upset = upset.filter(|_| now.shows(Flag::HLock));
        let setting =
            upset.and_then(|upset| Some((Target::of(now).filter(|it| !it.is_bent())?, upset)));
        if self.setting.follow(now, setting) {
            self.unsettle(LINES_TO_LOCK);
        }
    }

    pub fn unsettle(&mut self, lines: u64) {
        self.unsettled = self.unsettled.max(lines);
        (self.rest, self.field) = Default::default();
    }

    /// A vertical interval of `source` has ended.
    pub fn begin(&mut self, source: Source, is_second: bool, top: f64) {
        let rest = std::mem::take(&mut self.rest);
        self.field = (rest.count >= WINDOW).then_some(Field {
            source,
            is_second,
            top,
            place: rest.mean,
        });
    }

    /// A line that began at `start`, after `clean_lines` of clean sync, has landed `late`.
    pub fn add(&mut self, now: &mut Moment, start: f64, late: f64, clean_lines: u64) -> Progress {
        self.unsettled = self.unsettled.saturating_sub(1);
        if clean_lines >= LINES_TO_LOCK {
            if self.unsettled == 0 && self.setting.value.is_some() {
                self.rest.add(late);
            }
            // Lest a source that has turned clean be held to this for ever.
            self.field.take_if(|_| clean_lines > MOST_LINES);
        }
        let Some(field) = self.field.filter(|field| start >= field.top) else {
            return Ok(());
        };
        let bin = [field.source as usize, field.is_second.into()];
        if clean_lines == WINDOW {
            now.hits.cross(Point::Source, bin);
        }
        let most = match field.source {
            Source::EarlySwitch | Source::LateSwitch => 500.0,
            _ => 170.0,
        };
        let (error, (check, excuses, name)) =
            ((late - field.place).abs() / NS, terms_of(field.source));
        let holds =
            error <= most || now.excuses(excuses) || now.excuses(&["jitter", "phase", "lock-time"]);
        now.require(check, holds, || {
            let line = clean_lines.max(1);
            format!("with {name}, line {line} of the picture is {error:.0} ns from its place")
        })
    }
}
