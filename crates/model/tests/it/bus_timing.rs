use lm12xx_model::{Chip, Pin};

use crate::rig::Rig;

const IDLE: i32 = 0;
const ADDRESS: i32 = 1;

/// Clocks out the low `count` bits with zero hold time, and leaves SCL high.
fn clock_out(rig: &mut Rig, bits: u32, count: u32) {
    for bit in (0..count).rev() {
        rig.set(Pin::Scl, 0).set(Pin::Sda, (bits >> bit & 1) as u8);
        rig.wait(16).set(Pin::Scl, 1).wait(14);
    }
}

fn started() -> Rig {
    let mut rig = Rig::new(Chip::Lm1269);
    rig.set(Pin::Sda, 0).wait(14);
    rig
}

/// A write to CONTRAST, up to its first data bit.
fn writing() -> Rig {
    let mut rig = started();
    clock_out(&mut rig, 0xDC << 1 | 1, 9);
    clock_out(&mut rig, 0x03 << 1 | 1, 9);
    rig
}

#[test]
fn the_acknowledge_comes_and_goes_five_cycles_after_scl_falls() {
    let mut rig = started();
    clock_out(&mut rig, 0xDC, 8);
    assert_eq!(rig.set(Pin::Scl, 0).latency("sda_oe_o"), Some(5));
    rig.set(Pin::Scl, 1).wait(14);
    assert_eq!(rig.set(Pin::Scl, 0).latency("sda_oe_o"), Some(5));
}

#[test]
fn a_byte_counts_when_scl_falls_after_its_eighth_bit() {
    let mut rig = writing();
    clock_out(&mut rig, 0x22, 8);
    assert_eq!(rig.latency("contrast_o"), None);
    assert_eq!(rig.set(Pin::Scl, 0).latency("contrast_o"), Some(5));
    assert_eq!(rig.output("contrast_o"), 0x22);
}

#[test]
fn a_start_or_stop_in_any_data_bit_discards_the_byte() {
    for count in 1..=8 {
        for (level, phase) in [(0, IDLE), (1, ADDRESS)] {
            let mut rig = writing();
            clock_out(&mut rig, level.into(), count);
            rig.set(Pin::Sda, 1 - level)
                .wait(14)
                .set(Pin::Scl, 0)
                .wait(14);
            assert_eq!((rig.probe("phase"), rig.probe("bit")), (phase, 0));
            assert_eq!((rig.output("contrast_o"), rig.probe("pointer")), (0x60, 3));
        }
    }
}

#[test]
fn sda_must_lead_scl_by_six_cycles_to_be_a_start() {
    for (lead, phase) in [(5, IDLE), (6, ADDRESS)] {
        let mut rig = Rig::new(Chip::Lm1262);
        rig.set(Pin::Sda, 0).wait(lead).set(Pin::Scl, 0).wait(20);
        assert_eq!(rig.probe("phase"), phase);
    }
}

#[test]
fn scl_must_be_high_in_the_cycle_before_the_edge() {
    for (lead, phase) in [(0, IDLE), (1, ADDRESS)] {
        let mut rig = Rig::new(Chip::Lm1262);
        rig.set(Pin::Scl, 0).wait(20).set(Pin::Scl, 1).wait(lead);
        assert_eq!(rig.set(Pin::Sda, 0).wait(20).probe("phase"), phase);
    }
}

#[test]
fn one_sample_is_a_spike_and_two_are_a_clock() {
    for (width, bits) in [(1, 0), (2, 1)] {
        let mut rig = started();
        rig.set(Pin::Scl, 0).wait(16).set(Pin::Scl, 1).wait(width);
        assert_eq!(rig.set(Pin::Scl, 0).wait(16).probe("bit"), bits);
    }
}

#[test]
fn sda_must_be_seen_high_after_reset_before_it_can_start() {
    // Two cycles are lost to the reset synchroniser, and the filter needs two more.
    for (high, phase) in [(0, IDLE), (3, IDLE), (4, ADDRESS)] {
        let mut rig = Rig::new(Chip::Lm1229);
        rig.set(Pin::ResetN, 0)
            .wait(1)
            .set(Pin::ResetN, 1)
            .wait(high);
        assert_eq!(rig.set(Pin::Sda, 0).wait(30).probe("phase"), phase);
    }
}

#[test]
fn after_a_nack_the_core_leaves_sda_alone() {
    let mut rig = started();
    clock_out(&mut rig, 0xDD << 1 | 1, 9);
    clock_out(&mut rig, 0x1FF, 9);
    for _ in 0..18 {
        clock_out(&mut rig, 1, 1);
        assert_eq!(rig.output("sda_oe_o"), 0);
    }
    assert_eq!(rig.probe("pointer"), 1);
}
