//! The LM1229: its blanking, its STATUS register, and the deflection behind both.

mod drive;
mod flyback;
mod loops;
mod mode;
mod protection;
mod retrace;
mod sync;
mod vblank;
mod xray;

use lm12xx_bench::Progress;
use lm12xx_model::{Flag, Pin};

use super::facts::Bit;
use super::moment::{Held, LAG, Lagged, Level, Moment, both};
use super::preamplifier::{check_blank, check_clamp, cover_masked};
use super::rule::Rule;
use super::transfer::StatusRead;
use crate::coverage::{Blank, Masked, Point};

const BLANK: Bit = Bit(0x09, 0);
const HB: Bit = Bit(0x09, 2);
const CLAMP: Bit = Bit(0x09, 3);
const VB: Bit = Bit(0x09, 4);
const STATUS_BITS: [&str; 4] = ["HLOCK", "FBP", "XRAY", "VPROT"];

pub(super) struct Deflection {
    pins: mode::FreqPins,
    sync: sync::Sync,
    xray: xray::XRay,
    drive: drive::Drive,
    loops: loops::Loops,
    flyback: flyback::Flyback,
    retrace: retrace::Retrace,
    vblank: vblank::VBlank,
    vertical_protection: protection::Vertical,
    spot_killer: protection::SpotKiller,
    vblank_seen: Lagged,
    status: [Held<Level>; 4],
}

impl Deflection {
    /// `stirred` has the pins that were other than idle at some time since the reset began.
    pub fn new(cycle: u64, stirred: u32) -> Self {
        let was_stirred = |pin: Pin| stirred & pin.mask() != 0;
        Self {
            pins: mode::FreqPins::new(cycle),
            sync: sync::Sync::new(cycle, was_stirred(Pin::HSync)),
            xray: xray::XRay::new(was_stirred(Pin::XRay)),
            drive: drive::Drive::new(),
            loops: loops::Loops::new(was_stirred(Pin::HFlyback)),
            flyback: flyback::Flyback::new(cycle, was_stirred(Pin::HFlyback)),
            retrace: retrace::Retrace::new(cycle),
            vblank: vblank::VBlank::new(cycle, was_stirred(Pin::VFlyback)),
            vertical_protection: protection::Vertical::new(cycle),
            spot_killer: protection::SpotKiller::new(was_stirred(Pin::SupplyOk)),
            vblank_seen: Lagged::NEW,
            status: Default::default(),
        }
    }

    pub fn look(&mut self, now: &mut Moment, read: Option<StatusRead>) -> Progress {
        let mode = self.pins.follow(now);
        let oscillator = self.sync.look(now, mode)?;
        let xray = self.xray.look(now)?;
        let is_running = self.drive.look(now, mode, xray)?;
        self.loops.look(now, mode, oscillator, is_running)?;
        self.retrace.look(now, is_running)?;
        self.vblank.look(now, oscillator)?;
        let vprot = self.vertical_protection.follow(now);
        let fbp = self.flyback.follow(now, mode);
        let status = [Some(now.shows(Flag::HLock)), fbp, xray, vprot];
        for (held, level) in self.status.iter_mut().zip(status) {
            held.follow(now, level);
        }
        if let Some(read) = read {
            self.check_status(now, read)?;
        }

        check_clamp(now, now.bit(CLAMP))?;
        let flyback = now.is_high(Pin::HFlyback);
        let vblank = self.vblank_seen.follow(now, now.shows(Flag::VBlank));
        let is_masked = flyback && now.bit(HB) == Some(false);
        cover_masked(now, is_masked, Masked::Horizontal);
        let is_masked = vblank == Some(true) && now.bit(VB) == Some(false);
        cover_masked(now, is_masked, Masked::Vertical);
        let causes = [
            (Blank::Forced, now.bit(BLANK)),
            (Blank::Horizontal, both(now.bit(HB), Some(flyback))),
            (Blank::Vertical, both(now.bit(VB), vblank)),
            (Blank::Supply, self.spot_killer.follow(now)),
            (Blank::Protection, vprot),
        ];
        check_blank(now, causes)
    }

    fn check_status(&self, now: &mut Moment, read: StatusRead) -> Progress {
        for (bit, held) in self.status.iter().enumerate() {
            let (Some(owed), true) = (held.value, held.since + LAG <= read.since) else {
                continue;
            };
            now.hits.cross(Point::Status, [bit, owed.into()]);
            let (name, value, owed) = (STATUS_BITS[bit], read.value, u8::from(owed));
            now.require(Rule::STATUS, value >> bit & 1 == owed, || {
                format!("STATUS reads 0x{value:02X}, and {name} must be {owed}")
            })?;
        }
        Ok(())
    }
}
