//! The LM1229's drive, protection and vertical timing, against the bounds in docs/reference/lm1229.md.

use lm12xx_model::{CLOCK_HZ, Chip, Part, Pin};

use crate::rig::Rig;

/// FREQ1, FREQ2 and the free-running line in clocks.
pub const MODES: [(u8, u8, u64); 7] = [
    (2, 0, 763),
    (0, 0, 427),
    (0, 3, 382),
    (0, 1, 355),
    (1, 0, 317),
    (1, 2, 266),
    (1, 1, 250),
];
const DRIVE_ON: [u8; 2] = [0x42, 0x88];
const DRIVE_OFF: [u8; 2] = [0x42, 0xA8];

pub fn driving(part: Part, freq1: u8, freq2: u8) -> Rig {
    let mut rig = Rig::new(part);
    rig.set(Pin::Freq1, freq1).set(Pin::Freq2, freq2);
    rig.wait(2000).write(&DRIVE_ON);
    rig
}

pub fn status(rig: &Rig) -> u8 {
    rig.0.core().register(0x40)
}

/// Cycles until the output next changes.
fn until_change(rig: &mut Rig, port: &str) -> u64 {
    rig.latency_within(port, 600_000).unwrap() + 1
}

#[test]
fn each_mode_soft_starts_to_half_a_line_at_its_free_run_rate() {
    for (freq1, freq2, clocks) in MODES {
        let mut rig = driving(Part::LM1229, freq1, freq2);
        if rig.output("hdrive_o") == 0 {
            until_change(&mut rig, "hdrive_o");
        }
        let lines = [(); 65].map(|()| [(); 2].map(|()| until_change(&mut rig, "hdrive_o")));
        assert!(lines[0][1] * 10 < clocks && lines[50][1] * 100 < clocks * 48);
        assert_eq!(lines[64], [clocks - clocks / 2, clocks / 2]);
    }
}

#[test]
fn par_and_pin_bal_move_the_top_of_the_field() {
    // At 31 kHz, 1 µs is 12 clocks. A positive lead moves the picture right.
    for (heht, par, pin_bal, lead) in [
        (0x88, 0x00, 0x80, 12),
        (0x88, 0xFF, 0x7F, -12),
        (0x88, 0x7F, 0xFF, 6),
        (0x98, 0x00, 0xFF, 0),
    ] {
        let mut rig = driving(Part::LM1229, 0, 2);
        rig.write(&[0x41, 0x80, heht, par, pin_bal]);
        assert_eq!(rig.set(Pin::VSync, 1).wait(800).probe("flyback_lead"), lead);
    }
}

#[test]
fn a_flyback_pulse_counts_from_ten_cycles() {
    for (width, expected) in [(9, 0x02), (10, 0x00)] {
        let mut rig = Rig::new(Chip::Lm1229);
        rig.set(Pin::HFlyback, 1).wait(width).set(Pin::HFlyback, 0);
        assert_eq!(status(rig.wait(5)), expected);
    }
}

#[test]
fn xray_cuts_the_drive_until_hoff_is_cycled() {
    let mut rig = driving(Part::LM1229, 0, 2);
    rig.wait(70 * 382);
    while until_change(&mut rig, "hdrive_o") > 0 && rig.output("hdrive_o") == 1 {}
    assert_eq!(rig.set(Pin::XRay, 1).latency("hdrive_o"), Some(4));
    rig.write(&DRIVE_OFF);
    rig.write(&DRIVE_ON);
    rig.set(Pin::XRay, 0).write(&[0x42, 0xC8]);
    assert_eq!(rig.latency_within("hdrive_o", 2000), None);
    rig.write(&[0x0C, 0x01]);
    assert_eq!(rig.read(0x40, 1), [0x06]);
    rig.write(&DRIVE_ON);
    assert_eq!(rig.read(0x40, 1), [0x02]);
}

#[test]
fn a_low_supply_clears_xray_once_the_pin_is_low() {
    let mut rig = driving(Part::LM1229, 0, 2);
    rig.set(Pin::XRay, 1).wait(9).set(Pin::XRay, 0).wait(9);
    rig.set(Pin::SupplyOk, 0).wait(1).set(Pin::SupplyOk, 1);
    assert_eq!(status(rig.wait(2)), 0x06);
    assert_eq!(status(rig.wait(1)), 0x02);

    rig.set(Pin::XRay, 1).set(Pin::SupplyOk, 0);
    assert_eq!(rig.wait(9).latency_within("hdrive_o", 2000), None);
    assert_eq!(status(&rig), 0x06);
    assert!(until_change(rig.set(Pin::XRay, 0), "hdrive_o") < 2 * 382);
    assert!(until_change(&mut rig, "hdrive_o") * 10 < 382);
}

#[test]
fn retrace_follows_sync_or_runs_at_30_hz() {
    let mut rig = Rig::new(Chip::Lm1229);
    assert_eq!(rig.set(Pin::VSync, 1).latency("vretrace_o"), Some(3));
    assert_eq!(until_change(&mut rig, "vretrace_o"), 1);
    assert_eq!(until_change(&mut rig, "vretrace_o"), CLOCK_HZ / 30 - 1);
    rig.write(&[0x50, 0x39]);
    assert_eq!(rig.set(Pin::VSync, 0).latency("vretrace_o"), Some(3));
}

#[test]
fn vblank_lasts_its_lines_and_blanks_when_vb_is_set() {
    let mut rig = driving(Part::LM1229, 1, 1);
    assert_eq!(rig.set(Pin::VFlyback, 1).latency("vblank_o"), None);
    rig.set(Pin::VFlyback, 0).write(&[0x51, 20]);
    rig.write(&[0x09, 0x10]);
    assert_eq!(rig.set(Pin::VFlyback, 1).latency("vblank_o"), Some(4));
    assert!(until_change(&mut rig, "blank_o").abs_diff(20 * 250) <= 250);
}

#[test]
fn a_lost_vertical_flyback_blanks_unless_vpd_is_set() {
    let mut rig = Rig::new(Chip::Lm1229);
    rig.write(&[0x50, 0x1B]);
    let cycles = until_change(rig.set(Pin::VFlyback, 1), "blank_o");
    assert!((40..50).contains(&(cycles * 1000 / CLOCK_HZ)));
    assert_eq!(status(&rig), 0x0A);
    rig.set(Pin::VFlyback, 0).write(&[0x50, 0x3B]);
    assert_eq!((status(&rig), rig.output("blank_o")), (0x02, 0));
    rig.write(&[0x50, 0x1B]);
    assert_eq!(rig.set(Pin::VFlyback, 1).latency("blank_o"), Some(3));
}
