//! The LM1229's deflection, measured at the pins against the bounds in docs/lm1229.md.

use lm12xx_model::{CLOCK_HZ, Chip, Core, Flag, Pin};

use crate::rig::Rig;

/// FREQ1, FREQ2 and the free-running line in clocks.
const MODES: [(u8, u8, u64); 7] = [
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

fn driving(freq1: u8, freq2: u8) -> Rig {
    let mut rig = Rig::new(Chip::Lm1229);
    rig.set(Pin::Freq1, freq1).set(Pin::Freq2, freq2);
    rig.wait(2000).write(&DRIVE_ON);
    rig
}

fn status(rig: &Rig) -> u8 {
    rig.0.core().register(0x40)
}

/// Cycles until the output next changes.
fn until_change(rig: &mut Rig, port: &str) -> u64 {
    rig.latency_within(port, 600_000).unwrap() + 1
}

/// Runs sync, with a flyback `delay` cycles after each rise of the drive. Returns each flyback's cycle.
fn sweep(rig: &mut Rig, period: f64, delay: u64, lines: u32) -> Vec<u64> {
    let mut flybacks = Vec::new();
    let mut was_high = true;
    for cycle in 0..(period * f64::from(lines)) as u64 {
        let flyback = flybacks
            .last()
            .is_some_and(|&at| (at..at + 40).contains(&cycle));
        rig.set(Pin::HSync, (cycle as f64 % period < 24.0).into());
        rig.set(Pin::HFlyback, flyback.into()).wait(1);
        let high = rig.0.core().outputs().flag(Flag::HDrive);
        if high && !was_high {
            flybacks.push(cycle + delay);
        }
        was_high = high;
    }
    flybacks
}

#[test]
fn each_mode_soft_starts_to_half_a_line_at_its_free_run_rate() {
    for (freq1, freq2, clocks) in MODES {
        let mut rig = driving(freq1, freq2);
        if rig.output("hdrive_o") == 0 {
            until_change(&mut rig, "hdrive_o");
        }
        let lines = [(); 65].map(|()| [(); 2].map(|()| until_change(&mut rig, "hdrive_o")));
        assert!(lines[0][1] * 10 < clocks && lines[50][1] * 100 < clocks * 48);
        assert_eq!(lines[64], [clocks - clocks / 2, clocks / 2]);
    }
}

#[test]
fn the_loops_lock_and_put_the_flyback_on_its_target() {
    for (freq1, freq2, clocks) in MODES {
        for (rate, hpos, delay) in [(0.94, 0xFF, 36), (1.0, 0x80, 6), (1.06, 0x00, 20)] {
            let mut rig = driving(freq1, freq2);
            rig.write(&[0x41, hpos]);
            let period = clocks as f64 / rate;
            let flybacks = sweep(&mut rig, period, delay, 420);
            assert_eq!(status(&rig), 0x01, "{clocks} {rate}");

            let mut lines = flybacks.windows(2).map(|pair| pair[1] - pair[0]);
            assert!(lines.all(|line| line.abs_diff(clocks) * 8 <= clocks));
            let lead = (f64::from(hpos) - 128.0) / 512.0 * period;
            for &flyback in &flybacks[400..] {
                let error = (flyback as f64 + lead + period / 2.0) % period - period / 2.0;
                assert!(error.abs() <= 4.0, "{clocks} {rate}: {error}");
            }
        }
    }
}

#[test]
fn lock_survives_two_missing_pulses_but_not_thirty_two() {
    let mut rig = driving(0, 2);
    sweep(&mut rig, 381.3, 20, 200);
    assert_eq!(rig.latency_within("hlock_o", 3 * 382), None);
    assert!(rig.latency_within("hlock_o", 29 * 382).is_some());
    assert_eq!(status(&rig), 0x02);
}

#[test]
fn sync_fifteen_percent_off_does_not_lock() {
    for rate in [0.85, 1.15] {
        let mut rig = driving(0, 2);
        sweep(&mut rig, 382.0 / rate, 20, 400);
        assert_eq!(rig.output("hlock_o"), 0);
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
        let mut rig = driving(0, 2);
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
    let mut rig = driving(0, 2);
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
    let mut rig = driving(1, 1);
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
