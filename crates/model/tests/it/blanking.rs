use lm12xx_model::{Chip, Pin};

use crate::rig::Rig;

fn with(chip: Chip, write: &[u8]) -> Rig {
    let mut rig = Rig::new(chip);
    rig.write(write);
    rig
}

#[test]
fn flyback_blanks_in_the_same_cycle_unless_hb_is_off() {
    for (chip, global, latency) in [
        (Chip::Lm1262, 0x00, Some(0)),
        (Chip::Lm1269, 0x00, Some(0)),
        (Chip::Lm1229, 0x04, Some(0)),
        (Chip::Lm1229, 0x00, None),
    ] {
        let mut rig = with(chip, &[0x09, global]);
        assert_eq!(rig.set(Pin::HFlyback, 1).latency("blank_o"), latency);
    }
}

#[test]
fn bit_0_of_global_blanks() {
    for chip in Chip::ALL {
        assert_eq!(with(chip, &[0x09, 0x01]).output("blank_o"), 1);
    }
}

#[test]
fn clamp_passes_at_once_in_either_polarity() {
    for (chip, write, idle) in [
        (Chip::Lm1262, [0x0B, 0x08], 1),
        (Chip::Lm1262, [0x09, 0x08], 0),
        (Chip::Lm1269, [0x0B, 0x08], 0),
        (Chip::Lm1229, [0x09, 0x08], 1),
        (Chip::Lm1229, [0x0B, 0x08], 0),
    ] {
        let mut rig = with(chip, &write);
        assert_eq!(rig.output("clamp_o"), idle);
        assert_eq!(rig.set(Pin::Clamp, 1).latency("clamp_o"), Some(0));
    }
}

#[test]
fn only_the_lm1229_latches_a_low_supply() {
    let mut rig = Rig::new(Chip::Lm1269);
    assert_eq!(rig.set(Pin::SupplyOk, 0).latency("blank_o"), Some(2));
    assert_eq!(rig.set(Pin::SupplyOk, 1).latency("blank_o"), Some(2));

    let mut rig = Rig::new(Chip::Lm1229);
    assert_eq!(rig.set(Pin::SupplyOk, 0).latency("blank_o"), Some(3));
    rig.set(Pin::SupplyOk, 1).write(&[0x0C, 0x01]);
    assert_eq!(rig.output("blank_o"), 1);
    assert_eq!(rig.set(Pin::ResetN, 0).latency("blank_o"), Some(0));
}

#[test]
fn inputs_are_first_seen_four_cycles_after_reset() {
    let mut rig = Rig::new(Chip::Lm1262);
    rig.set(Pin::SupplyOk, 0).set(Pin::ResetN, 0).wait(5);
    assert_eq!(rig.set(Pin::ResetN, 1).latency("blank_o"), Some(4));
}

#[test]
fn the_sandcastle_takes_eleven_cycles_and_rides_through_clamp_pulses() {
    let mut rig = with(Chip::Lm1262, &[0x0B, 0x06]);
    assert_eq!(rig.set(Pin::VBlank, 1).latency("blank_o"), None);
    assert_eq!(rig.set(Pin::Sandcastle, 1).latency("blank_o"), Some(11));
    assert_eq!(rig.set(Pin::Clamp, 1).latency("blank_o"), None);
    assert_eq!(rig.set(Pin::Sandcastle, 0).latency("blank_o"), Some(3));
}

#[test]
fn a_clamp_pulse_restarts_the_count_and_clmp_stops_it() {
    let mut rig = with(Chip::Lm1262, &[0x0B, 0x06]);
    rig.set(Pin::Sandcastle, 1)
        .wait(8)
        .set(Pin::Clamp, 1)
        .wait(1);
    assert_eq!(rig.set(Pin::Clamp, 0).latency("blank_o"), Some(11));
    rig.write(&[0x0B, 0x0E]);
    assert_eq!(rig.wait(100).output("blank_o"), 0);
}

#[test]
fn shadowed_outputs_wait_for_retrace_or_for_vbl_to_clear() {
    let shown = |rig: &mut Rig| ["contrast_o", "dac3_o", "dac4_o"].map(|port| rig.output(port));
    let mut rig = with(Chip::Lm1262, &[0x0B, 0x02]);
    rig.write(&[0x03, 1, 2, 3, 4, 5]);
    assert_eq!(shown(&mut rig), [0x60, 4, 0x80]);
    assert_eq!(rig.read(0x03, 1), [1]);
    assert_eq!(rig.set(Pin::VBlank, 1).latency("contrast_o"), Some(2));
    assert_eq!(shown(&mut rig), [1, 4, 5]);

    rig.set(Pin::VBlank, 0).write(&[0x07, 6]);
    assert_eq!((rig.probe("dac4_pending"), rig.probe("dac4_shown")), (6, 5));
    rig.write(&[0x0B, 0x00]);
    assert_eq!(shown(&mut rig), [1, 4, 6]);
}
