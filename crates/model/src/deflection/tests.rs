//! Skipping the rules until `due` must be the same as applying them on every clock.

use proptest::{collection::vec, prelude::*, sample::select};

use super::*;
use crate::Chip;

#[derive(Clone, Copy, Debug)]
enum Change {
    Pin(Pin, u8),
    Register(u8, u8),
    /// Sync, and a flyback that answers the drive, with this period.
    Sync(u64),
}

fn change() -> impl Strategy<Value = Change> {
    prop_oneof![
        4 => (select(Chip::Lm1229.inputs()), 0..4u8).prop_map(|(pin, to)| Change::Pin(pin, to)),
        2 => Just(Change::Pin(Pin::XRay, 0)),
        3 => (select(&[0x41, 0x42, 0x42, 0x43, 0x44, 0x50, 0x51]), any::<u8>())
            .prop_map(|(address, value)| Change::Register(address, value)),
        1 => select(&[0, 250, 270, 381, 430, 730, 763]).prop_map(Change::Sync),
    ]
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn quiet_cycles_are_quiet(
        steps in vec((change(), prop_oneof![30 => 0..15, 30 => 0..900, 10 => 0..40_000, 1 => Just(530_000)]), 1..80),
    ) {
        let mut registers = RegisterFile::new(Chip::Lm1229);
        let (mut lazy, mut eager) = (Deflection::RESET, Deflection::RESET);
        let (mut seen, mut period) = (Inputs::IDLE, 0);
        for (change, cycles) in steps {
            match change {
                Change::Pin(pin, value) => seen = seen.with(pin, value),
                Change::Sync(new) => period = new,
                Change::Register(address, value) => {
                    registers.write(address, value);
                    lazy.wake();
                }
            }
            for _ in 0..cycles {
                if let Some(phase) = eager.now.checked_rem(period) {
                    let flyback = (20..40).contains(&(eager.now - eager.drive.began));
                    seen = seen.with(Pin::HSync, (phase < 30).into());
                    seen = seen.with(Pin::HFlyback, flyback.into());
                }
                lazy.clock(seen, &registers);
                eager.wake();
                eager.clock(seen, &registers);
                prop_assert_eq!(&lazy, &eager);
            }
        }
    }
}
