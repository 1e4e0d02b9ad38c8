//! Cores that break the rules of real sync and of fine edges, and sources that promise nothing.

use lm12xx_bench::Terms;
use lm12xx_model::{Flag, Inputs, Part, Pin, Port};

use super::broken;
use super::cases::{Case, LM1229, core, rewired, steps, stopwatch};
use crate::bent::Bent;

const FINE: Part = Part::LM1229_FINE;

/// Counts the cycles since the third vertical sync began, which is the first that is judged.
fn since_third_vsync() -> impl FnMut(Inputs) -> u32 {
    let (mut since, mut was_high, mut count) = (stopwatch(), false, 0);
    move |pins| {
        let is_high = pins.is_high(Pin::VSync);
        let has_risen = !std::mem::replace(&mut was_high, is_high) && is_high;
        count += u32::from(has_risen);
        since(has_risen && count == 3)
    }
}

/// HLOCK is 0 for a moment in the vertical interval of 480i.
fn unlocks() -> Bent {
    let mut age = since_third_vsync();
    rewired(LM1229, Flag::HLock, move |pins, outputs| {
        !(11_500..11_600).contains(&age(pins)) && outputs.flag(Flag::HLock)
    })
}

/// The drive of 480i rises `CLOCKS` late in the first line or two of the picture.
fn bends_the_top<const CLOCKS: u32>() -> Bent {
    let (mut age, mut since_low) = (since_third_vsync(), stopwatch());
    core().port(Flag::HDrive.port(), move |pins, level| {
        let is_top = (12_500..14_000).contains(&age(pins));
        u8::from(since_low(level == 0) > if is_top { CLOCKS } else { 0 })
    })
}

/// The fine core with only the bits `MASK` of `hdrive_fine_o`.
fn coarser<const MASK: u8>() -> Bent {
    Bent::model(FINE).port(Port::HDRIVE_FINE, |_, steps| steps & MASK)
}

/// Lines of 282 whole clocks, the most that 48 kHz allows, of which every other is half a clock more.
fn overlong() -> Bent {
    let (mut cycle, mut has_begun, mut cycles) = (0, false, 0);
    let drive = rewired(FINE, Flag::HDrive, move |_, outputs| {
        has_begun |= !outputs.flag(Flag::HDrive);
        cycle += u32::from(has_begun);
        cycle % 282 < 282 - (6 + 2 * (cycle / 282))
    });
    drive.port(Port::HDRIVE_FINE, move |_, _| {
        cycles += 1;
        32 * u8::from(cycles / 282 % 2 == 1)
    })
}

#[rustfmt::skip]
pub const CASES: &[Case] = &[
    ("composite-sync", LM1229, "SETTLED / video 480i xor / wait 0.7 fields", unlocks),
    ("composite-sync", LM1229, "SETTLED / video 480i and / wait 0.7 fields", unlocks),
    ("composite-sync", LM1229, "SETTLED / video 480i xor / wait 0.7 fields", bends_the_top::<3>),
    ("missing-sync", LM1229, "SETTLED / video 480i missing 12 / wait 0.7 fields", unlocks),
    ("missing-sync", LM1229, "SETTLED / video 480i missing 12 at 4 / wait 0.7 fields", bends_the_top::<3>),
    ("copy-protection", LM1229, "SETTLED / video 480i copy-protection 10 / wait 0.7 fields", unlocks),
    ("copy-protection", LM1229, "SETTLED / video 480i composite copy-protection / wait 0.7 fields", bends_the_top::<3>),
    ("head-switch", LM1229, "SETTLED / video 480i composite head-switch 12us / wait 0.7 fields", unlocks),
    ("head-switch", LM1229, "SETTLED / video 480i head-switch -12us / wait 0.7 fields", bends_the_top::<9>),

    ("fine-jitter", FINE, "write HPOS 0x80 0x88 / phases 16 / video 480p / wait 1000 lines", coarser::<0>),
    ("fine-jitter", FINE, "write HPOS 0x80 0x88 / video 480p / flyback 2.03us / wait 1000 lines",
        || Bent::model(FINE).late(&[Pin::HFlybackFine], 1)),
    // Within the bound of each rate, and over the median.
    ("fine-jitter", FINE, "write HPOS 0x80 0x88 / set freq1_i 0 \
        / for rate in 31330 31350 31370 31390 31420 31440 31460 31480 31510 31530 31550 31570 \
        / hsync $rate Hz delay 9us / wait 1000.3 lines / end", coarser::<0x3E>),
    // The loops hear nothing from the bus while the clamp is high.
    ("fine-hpos", FINE, "RUNNING / SYNCED / wait 400 lines / set clamp_i 1 / write HPOS 0x81 / wait 230 lines", || {
        let deaf = Bent::model(FINE).inputs(|pins| pins.with(Pin::Scl, pins.get(Pin::Scl) | pins.get(Pin::Clamp)));
        deaf.borrowing(Flag::SdaOe.port(), Bent::model(FINE))
    }),
    ("fine-corrections", FINE, "write HPOS 0x80 0x88 0xFF / video 480p / wait 3 fields", coarser::<0x30>),
    ("line-limit", FINE, "RUNNING / wait 9 lines", overlong),
];

#[test]
fn what_the_specification_does_not_promise_is_not_judged() {
    for source in [
        "video 480i missing 13",
        "video 480i missing 12 at 6",
        "video 480i copy-protection 11",
        "video 480i head-switch 12.1us",
        "video 480i xor copy-protection",
        "video 480i missing 4 head-switch 3us",
        "video 480i xor / write HEHT 0x08",
        "video 480i xor / vsync off",
    ] {
        let test = steps(LM1229, &format!("SETTLED / {source} / wait 0.7 fields"));
        for bend in [unlocks, bends_the_top::<9>] {
            assert_eq!(broken(bend(), Terms::default(), &test), None, "{source}");
        }
    }
}

#[test]
fn a_head_switch_may_leave_more_than_the_other_sources() {
    let test = steps(
        LM1229,
        "SETTLED / video 480i head-switch 1us / wait 0.7 fields",
    );
    assert_eq!(broken(bends_the_top::<3>(), Terms::default(), &test), None);
}
