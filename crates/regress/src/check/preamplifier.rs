//! Blanking and clamp of the LM1262 and LM1269, and the equations that all three chips share.

use lm12xx_bench::Progress;
use lm12xx_model::{Chip, Flag, Pin};

use super::facts::Bit;
use super::moment::{Lagged, Level, Moment, any, both, not};
use super::rule::Rule;
use super::sandcastle::{CLMP, FROM_SANDCASTLE, Sandcastle};
use super::shadow::Shadows;
use crate::coverage::{Blank, Masked, Point};

const BV: Bit = Bit(0x09, 0);
const VBL: Bit = Bit(0x0B, 1);

pub(super) struct Preamplifier {
    supply: Lagged,
    vertical: Option<(Lagged, Sandcastle, Shadows)>,
}

impl Preamplifier {
    pub fn new(chip: Chip, cycle: u64) -> Self {
        let vertical = || (Lagged::NEW, Sandcastle::new(cycle), Shadows::new());
        Self {
            supply: Lagged::NEW,
            vertical: (chip == Chip::Lm1262).then(vertical),
        }
    }

    pub fn look(&mut self, now: &mut Moment) -> Progress {
        let (mut vertical, mut is_inverted) = (Some(false), Some(false));
        if let Some((vblank, sandcastle, shadows)) = &mut self.vertical {
            let (pin, detected) = (vblank.pin(now, Pin::VBlank), sandcastle.follow(now));
            let retrace = match now.bit(FROM_SANDCASTLE) {
                Some(true) => detected,
                Some(false) => pin,
                None => pin.filter(|_| pin == detected),
            };
            shadows.look(now, now.bit(VBL), retrace)?;
            (vertical, is_inverted) = (both(now.bit(VBL), retrace), now.bit(CLMP));
            let is_masked = both(not(now.bit(VBL)), retrace) == Some(true);
            cover_masked(now, is_masked, Masked::Vertical);
        }
        check_clamp(now, is_inverted)?;
        let causes = [
            (Blank::Forced, now.bit(BV)),
            (Blank::Horizontal, Some(now.is_high(Pin::HFlyback))),
            (Blank::Vertical, vertical),
            (Blank::Supply, not(self.supply.pin(now, Pin::SupplyOk))),
        ];
        check_blank(now, causes)
    }
}

pub(super) fn check_clamp(now: &mut Moment, is_inverted: Level) -> Progress {
    let Some(is_inverted) = is_inverted else {
        return Ok(());
    };
    let pin = now.is_high(Pin::Clamp);
    if now.has_changed(Pin::Clamp) {
        now.hits
            .cross(Point::Clamp, [is_inverted.into(), pin.into()]);
    }
    let why = match is_inverted {
        true => "and must be clamp_i inverted",
        false => "and must equal clamp_i",
    };
    now.require_level(Rule::CLAMP, Flag::Clamp, Some(pin != is_inverted), why)
}

pub(super) fn check_blank<const N: usize>(
    now: &mut Moment,
    causes: [(Blank, Level); N],
) -> Progress {
    let mut possible = causes.iter().filter(|(_, level)| *level != Some(false));
    if let (Some((cause, Some(true))), None) = (possible.next(), possible.next()) {
        now.hits.hit(Point::Blank, *cause as usize);
    }
    let owed = any(causes.map(|(_, level)| level));
    now.require(
        Rule::BLANK,
        owed != Some(!now.shows(Flag::Blank)),
        || match causes.iter().find(|(_, level)| *level == Some(true)) {
            Some((cause, _)) => format!("blank_o is 0 in {} blanking", cause.name()),
            None => "blank_o is 1 with no cause".into(),
        },
    )
}

/// Counts a cause of blanking that its enable bit keeps off the output.
pub(super) fn cover_masked(now: &mut Moment, is_masked: bool, cause: Masked) {
    let is_telling = is_masked && !now.shows(Flag::Blank);
    now.hits.hit_if(is_telling, Point::Masked, cause as usize);
}
