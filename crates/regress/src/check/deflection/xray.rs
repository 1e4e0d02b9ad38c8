//! The X-ray latch, and the drive that it holds off.

use lm12xx_bench::Progress;
use lm12xx_model::{Flag, Pin};

use super::drive::HOFF;
use crate::check::facts::Bit;
use crate::check::moment::{Held, Lagged, Level, Moment};
use crate::check::registers::Change;
use crate::check::rule::Rule;
use crate::coverage::{Latch, Point};

const XRAYOFF: Bit = Bit(0x42, 6);
/// 1 µs.
const CYCLES_TO_TRIP: u64 = 12;

pub(super) struct XRay {
    latch: Level,
    pin: Lagged,
    is_tripping: Held<bool>,
    /// HOFF as it was before the write in progress.
    hoff: Level,
}

impl XRay {
    pub fn new(was_stirred: bool) -> Self {
        Self {
            latch: (!was_stirred).then_some(false),
            pin: Lagged::at((!was_stirred).then_some(false)),
            is_tripping: Held::default(),
            hoff: Some(true),
        }
    }

    /// Gives the latch.
    pub fn look(&mut self, now: &mut Moment) -> Progress<Level> {
        let pin = self.pin.pin(now, Pin::XRay);
        self.follow_hoff(now, pin);
        let is_disabled = now.bit(XRAYOFF);
        if pin != Some(false) && is_disabled != Some(true) {
            self.latch = self.latch.filter(|&is_set| is_set);
        }
        let is_tripping = now.is_high(Pin::XRay) && is_disabled == Some(false);
        if self.is_tripping.follow(now, is_tripping) && is_tripping {
            let bin = match now.shows(Flag::HDrive) {
                true => Latch::TripsWithDriveHigh,
                false => Latch::TripsWithDriveLow,
            };
            now.hits.hit(Point::XRay, bin as usize);
        }
        if is_tripping && now.has_reached(self.is_tripping.since + CYCLES_TO_TRIP) {
            self.latch = Some(true);
        }
        let is_ignored = pin == Some(true) && self.latch == Some(false);
        now.hits
            .hit_if(is_ignored, Point::XRay, Latch::Disabled as usize);
        let is_kept = self.latch == Some(true) && now.registers.change() == Some(Change::Reset);
        now.hits
            .hit_if(is_kept, Point::XRay, Latch::SurvivesSoftReset as usize);
        let owed = self.latch.filter(|&is_set| is_set);
        now.require_level(Rule::XRAY, Flag::HDrive, owed, "with XRAY latched")?;
        Ok(self.latch)
    }

    fn follow_hoff(&mut self, now: &mut Moment, pin: Level) {
        let (hoff, is_changing) = (now.bit(HOFF), now.registers.change().is_some());
        let may_fall = hoff.is_none() && !(is_changing && self.hoff == Some(false));
        if may_fall && pin != Some(true) {
            now.hits.hit_if(
                self.latch == Some(true),
                Point::XRay,
                Latch::Cleared as usize,
            );
            self.latch = self.latch.filter(|&is_set| !is_set);
        }
        if (self.hoff, hoff) == (Some(true), Some(false)) {
            let is_kept = pin == Some(true) && self.latch == Some(true);
            now.hits
                .hit_if(is_kept, Point::XRay, Latch::NotClearedWhileHigh as usize);
            if pin == Some(false) {
                self.latch = Some(false);
            }
        }
        if hoff.is_some() || !is_changing {
            self.hoff = hoff;
        }
    }
}
