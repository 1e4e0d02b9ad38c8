//! What VPROT and the spot killer must be.

use lm12xx_model::{CLOCK_HZ, Pin};

use crate::check::facts::Bit;
use crate::check::moment::{Held, LAG, Lagged, Level, Moment, both, not};
use crate::coverage::{Field, Point};

const VPD: Bit = Bit(0x50, 5);
const SOONEST: u64 = CLOCK_HZ * 40 / 1000;
const LATEST: u64 = CLOCK_HZ * 50 / 1000;

pub(super) struct Vertical {
    rise: u64,
    /// The time-out may count from an edge of either kind, or from when it was enabled.
    restart: u64,
    /// After a time-out, an edge has until this cycle to show.
    recovery: u64,
    level: Held<Level>,
}

impl Vertical {
    pub fn new(cycle: u64) -> Self {
        Self {
            rise: cycle.saturating_sub(LAG),
            restart: cycle,
            recovery: 0,
            level: Held::default(),
        }
    }

    pub fn follow(&mut self, now: &mut Moment) -> Level {
        let is_enabled = not(now.bit(VPD));
        if now.has_become(Pin::VFlyback, true) {
            if now.cycle + LAG >= self.rise + SOONEST {
                self.recovery = now.cycle + LAG;
            }
            let was_tripped = self.level.value == Some(true);
            now.hits.hit_if(
                was_tripped,
                Point::Field,
                Field::ProtectionRecovers as usize,
            );
            self.rise = now.cycle;
        }
        if now.has_changed(Pin::VFlyback) || is_enabled != Some(true) {
            self.restart = now.cycle;
        }
        let is_lost = if now.has_reached(self.restart + LATEST + LAG) {
            Some(true)
        } else {
            let is_alive = now.has_reached(self.recovery) && !now.has_reached(self.rise + SOONEST);
            is_alive.then_some(false)
        };
        let is_spared = is_enabled == Some(false) && now.cycle > self.rise + LATEST;
        now.hits
            .hit_if(is_spared, Point::Field, Field::ProtectionDisabled as usize);
        self.level.follow(now, both(is_enabled, is_lost));
        self.level.value
    }
}

pub(super) struct SpotKiller {
    latch: Level,
    supply: Lagged,
}

impl SpotKiller {
    pub fn new(was_stirred: bool) -> Self {
        Self {
            latch: (!was_stirred).then_some(false),
            supply: Lagged::at((!was_stirred).then_some(true)),
        }
    }

    pub fn follow(&mut self, now: &mut Moment) -> Level {
        self.latch = match self.supply.pin(now, Pin::SupplyOk) {
            Some(true) => self.latch,
            Some(false) => Some(true),
            None => self.latch.filter(|&is_set| is_set),
        };
        self.latch
    }
}
