//! Which endurance tests each chip has, how far each goes, and the bins that it is there to fill.
//!
//! A stay costs nothing while the RTL stands still. The LM1229 never does, and is half as fast, so
//! its usual tests stop sooner, and each of its longest stays serves several ends.

use lm12xx_model::{Feature, Part, Pin};

use super::backdrop::{Backdrop, STUCK_PINS};
use super::stays::{Park, Phase, Stay};
use super::{Body, Tier, Trial};
use crate::generate::script::Script;

/// The powers of two in the usual tier on the LM1262, LM1269 and LM1229, and then in the long tier.
/// 0 leaves a test out.
type Powers = [[u32; 3]; 2];

/// What is counted, as its bin calls it.
type Row = (&'static str, fn(&mut Script, u64), Powers);

#[rustfmt::skip]
const COUNTS: &[Row] = &[
    ("many.soft-resets",       Script::soft_resets,         [[10, 10,  8], [16, 16, 16]]),
    ("burst.write.held",       Script::held_write,          [[12, 12, 12], [16, 16, 16]]),
    ("burst.write.stepping",   Script::stepping_write,      [[12, 12, 12], [ 0,  0,  0]]),
    ("burst.read.held",        Script::held_read,           [[12, 12, 12], [16, 16, 16]]),
    ("burst.read.stepping",    Script::stepping_read,       [[12, 12, 12], [14, 14, 14]]),
    ("burst.foreign.write",    Script::foreign_write,       [[12, 12, 10], [16, 16, 16]]),
    ("burst.foreign.read",     Script::foreign_read,        [[10, 10,  8], [12, 12, 12]]),
    ("many.each-register",    Script::each_register,       [[ 8,  8,  0], [12, 12, 10]]),
    ("many.reads",             Script::reads,               [[ 0,  0,  0], [16, 16, 16]]),
    ("many.repeated-starts",   Script::repeated_starts,     [[12, 12, 10], [16, 16, 16]]),
    ("many.aborted-bytes",     Script::aborted_bytes,       [[12, 12, 10], [16, 16, 16]]),
    ("many.foreign-transfers", Script::foreign_transfers,   [[12, 12, 10], [16, 16, 16]]),
    ("many.stray-clocks",      Script::stray_clocks,        [[16, 16, 12], [ 0,  0, 16]]),
    ("many.spikes",            Script::parked_spikes,       [[16, 16, 12], [ 0,  0, 16]]),
    ("many.resets",            Script::power_on_resets,     [[ 8,  8,  8], [12, 12, 12]]),
    ("many.wraps",             Script::wraps,               [[ 8,  8,  8], [12, 12, 12]]),
    ("many.hflyback_i",        Script::fast_lines,          [[16, 16,  0], [18, 18,  0]]),
    ("many.supply_ok_i",       Script::supply_dips,         [[12, 12,  8], [16, 16, 16]]),
    ("many.vblank_i",          Script::vblank_retraces,     [[12,  0,  0], [16,  0,  0]]),
    ("many.sandcastle_i",      Script::sandcastle_retraces, [[12,  0,  0], [16,  0,  0]]),
    ("many.shadow-updates",    Script::shadow_updates,      [[10,  0,  0], [12,  0,  0]]),
    ("many.xray_i",            Script::xray_trips,          [[ 0,  0,  8], [ 0,  0, 12]]),
    ("many.mode-changes",      Script::mode_swaps,          [[ 0,  0,  8], [ 0,  0, 12]]),
    ("many.hlock_o",           Script::locks,               [[ 0,  0,  0], [ 0,  0,  8]]),
    ("many.missing-syncs",     Script::missing_syncs,       [[ 0,  0,  0], [ 0,  0, 10]]),
    ("many.pairs",             Script::every_pair,          [[ 0,  0,  0], [16, 16, 16]]),
    ("many.transfers",         Script::transfers,           [[16, 16, 12], [ 0,  0, 16]]),
];

const SLOW_CLOCK: Powers = [[19, 19, 12], [24, 24, 19]];
const STAY: u32 = 24;
/// Over the 35 ms of an SMBus time-out.
const SHORT_STAY: u32 = 19;

struct Table {
    part: Part,
    trials: Vec<Trial>,
}

/// A variant shares its bus and its registers with its chip, so its usual tier has only these.
const OF_A_VARIANT: [&str; 3] = ["stay.idle", "many.xray_i", "many.mode-changes"];

/// The endurance tests of `part`.
pub(crate) fn trials(part: Part, tier: Tier) -> Vec<Trial> {
    let (trials, has_deflection) = (Vec::new(), part.has(Feature::Deflection));
    let mut table = Table { part, trials };
    table.addresses();
    match has_deflection {
        true => table.deflection_stays(),
        false => table.preamplifier_stays(),
    }
    table.counts(0);
    if tier == Tier::Long {
        table.counts(1);
        if has_deflection {
            table.further_deflection_stays();
        }
        if part.has(Feature::Sandcastle) {
            table.pin(Pin::Sandcastle, STAY);
        }
    } else if part.is_variant() {
        let is_kept = |trial: &Trial| OF_A_VARIANT.iter().any(|name| trial.name.contains(name));
        table.trials.retain(is_kept);
    }
    table.trials
}

impl Table {
    fn addresses(&mut self) {
        let body = Body::Count(Script::every_address);
        let every = self.add("every-address", Backdrop::Marked, 0, body);
        for address in 0..128 {
            for direction in ["write", "read"] {
                every.aims(format!("address.0x{address:02X}.{direction}"), 0);
            }
        }
        let body = Body::Count(Script::reserved_addresses);
        self.add("reserved-addresses", Backdrop::Marked, 0, body)
            .aims("many.general-calls", 8);
    }

    fn counts(&mut self, tier: usize) {
        let (column, has_deflection) = (
            self.part.chip() as usize,
            self.part.has(Feature::Deflection),
        );
        for read in [false, true] {
            let name = ["slow-scl.write", "slow-scl.read"][usize::from(read)];
            let (power, stay) = (SLOW_CLOCK[tier][column], Stay::SlowClock { read });
            self.add_for_bin(name, Backdrop::Marked, power, Body::Stay(stay));
        }
        for &(name, body, powers) in COUNTS {
            let power = powers[tier][column];
            if power == 0 {
                continue;
            }
            let backdrop = match name {
                "many.transfers" | "many.missing-syncs" if has_deflection => Backdrop::Locked,
                _ => Backdrop::Marked,
            };
            let trial = self.add_for_bin(name, backdrop, power, Body::Count(body));
            match (name, power) {
                ("many.hflyback_i", _) => trial.aims("many.clamp_i", power),
                ("many.soft-resets", 16) => trial.aims("many.writes", 16),
                ("many.pairs", _) => trial.aims("burst.write.stepping", 16),
                ("many.transfers", _) => {
                    if has_deflection && power == 16 {
                        trial.aims("many.vsync_i", 8).aims("many.vflyback_i", 8);
                    }
                    trial.aims("many.writes", power - 4);
                    trial.aims("many.reads", power - 4)
                }
                _ => trial,
            };
        }
    }

    fn preamplifier_stays(&mut self) {
        let has_shadows = self.part.has(Feature::ShadowRegisters);
        let idle = self.idle(Backdrop::Marked);
        if has_shadows {
            idle.aims("stay.shadow-held", STAY);
        }
        self.add("idle-fresh", Backdrop::Fresh, STAY, Body::Stay(Stay::Idle));
        let inverse = Body::Stay(Stay::Idle);
        self.add("idle-inverse", Backdrop::Inverse, STAY, inverse);
        for (index, park) in Park::all().into_iter().enumerate() {
            match index % 4 == 3 && !park.is_main() {
                true => self.park(park, Backdrop::Inverse, STAY),
                false => self.park(park, Backdrop::Marked, STAY),
            };
        }
        for pin in self.pins() {
            // The RTL need not stand still under the sandcastle's lower level alone.
            self.pin(
                pin,
                if pin == Pin::Sandcastle {
                    SHORT_STAY
                } else {
                    STAY
                },
            );
        }
        self.in_reset();
    }

    fn deflection_stays(&mut self) {
        for park in Park::all().into_iter().filter(|park| !park.is_main()) {
            let is_likely = matches!(park.phase, Phase::Write | Phase::Read);
            self.park(
                park,
                Backdrop::Marked,
                if is_likely { SHORT_STAY } else { 14 },
            );
        }
        self.in_reset();
        let locked = self.idle(Backdrop::Locked).aims("held.hlock_o.1", STAY);
        for port in ["hsync_i", "hflyback_i", "clamp_i"] {
            locked.aims(format!("many.{port}"), 16);
        }
        let lost = self.park(Park::BLOCKING, Backdrop::SyncLost, STAY);
        for port in ["hsync_i", "vsync_i", "vflyback_i", "hlock_o"] {
            lost.aims(format!("held.{port}.0"), STAY);
        }
        let tripped = self.park(Park::LOOKING_FREE, Backdrop::Tripped, STAY);
        tripped.aims("held.hdrive_o.1", STAY);
        for pin in STUCK_PINS {
            tripped.aims(held(pin), STAY);
        }
    }

    /// Each other place for the whole time, against each backdrop in turn.
    fn further_deflection_stays(&mut self) {
        self.add("idle-fresh", Backdrop::Fresh, STAY, Body::Stay(Stay::Idle));
        let others = [Backdrop::Inverse, Backdrop::Locked];
        let backdrops = self.pins().map(Backdrop::Held).chain(others);
        let backdrops: Vec<_> = backdrops.collect();
        let mut parks = Park::all();
        parks.retain(|park| !park.is_main());
        for (park, &backdrop) in parks.into_iter().zip(backdrops.iter().cycle()) {
            let trial = self.park(park, backdrop, STAY);
            if let Backdrop::Held(pin) = backdrop {
                trial.aims(held(pin), STAY);
            }
        }
    }

    /// The one-bit inputs, but for the bus and the reset.
    fn pins(&self) -> impl Iterator<Item = Pin> + use<> {
        let pins = self.part.inputs().iter().copied();
        pins.filter(|pin| pin.width() == 1 && !matches!(pin, Pin::ResetN | Pin::Scl | Pin::Sda))
    }

    fn idle(&mut self, backdrop: Backdrop) -> &mut Trial {
        self.add_for_bin("stay.idle", backdrop, STAY, Body::Stay(Stay::Idle))
            .aims("held.rst_ni.1", STAY)
    }

    fn pin(&mut self, pin: Pin, power: u32) -> &mut Trial {
        self.add_for_bin(
            &held(pin),
            Backdrop::Held(pin),
            power,
            Body::Stay(Stay::Idle),
        )
    }

    fn in_reset(&mut self) {
        let body = Body::Stay(Stay::InReset);
        self.add_for_bin("held.rst_ni.0", Backdrop::Marked, STAY, body);
    }

    fn park(&mut self, park: Park, backdrop: Backdrop, power: u32) -> &mut Trial {
        let name = format!("stay.{}", park.name());
        self.add_for_bin(&name, backdrop, power, Body::Stay(Stay::Parked(park)))
    }

    /// A test that is named after its bin.
    fn add_for_bin(&mut self, bin: &str, backdrop: Backdrop, power: u32, body: Body) -> &mut Trial {
        self.add(&format!("{bin}.2^{power}"), backdrop, power, body)
            .aims(bin, power)
    }

    fn add(&mut self, name: &str, backdrop: Backdrop, power: u32, body: Body) -> &mut Trial {
        self.trials.push_mut(Trial {
            part: self.part,
            name: format!("endurance {name}"),
            goals: Vec::new(),
            backdrop,
            power,
            body,
        })
    }
}

impl Trial {
    fn aims(&mut self, measure: impl Into<String>, power: u32) -> &mut Self {
        self.goals.push((measure.into(), power));
        self
    }
}

/// The measure of how long `pin` is active.
fn held(pin: Pin) -> String {
    format!("held.{}.{}", pin.name(), u8::from(pin != Pin::SupplyOk))
}
