//! The checkers' names.

use lm12xx_bench::{Failure, Fault};
use lm12xx_model::Chip;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Rule {
    pub name: &'static str,
    chips: &'static [Chip],
}

const fn rule(name: &'static str, chips: &'static [Chip]) -> Rule {
    Rule { name, chips }
}

macro_rules! rules {
    ($($constant:ident $name:literal $chips:expr;)*) => {
        impl Rule {
            $(pub const $constant: Self = rule($name, &$chips);)*
            const ALL: &[Self] = &[$(Self::$constant),*];
        }
    };
}

rules! {
    ACKNOWLEDGE "acknowledge" Chip::ALL;
    READ_DATA "read-data" Chip::ALL;
    SDA_RELEASE "sda-release" Chip::ALL;
    SDA_TIMING "sda-timing" Chip::ALL;
    REGISTER_OUTPUTS "register-outputs" Chip::ALL;
    BLANK "blank" Chip::ALL;
    CLAMP "clamp" Chip::ALL;
    SHADOW "shadow" [Chip::Lm1262];
    STATUS "status" [Chip::Lm1229];
    LOCK "lock" [Chip::Lm1229];
    FREE_RUN "free-run" [Chip::Lm1229];
    PHASE "phase" [Chip::Lm1229];
    DRIVE_OFF "drive-off" [Chip::Lm1229];
    DRIVE_PERIOD "drive-period" [Chip::Lm1229];
    DRIVE_DUTY "drive-duty" [Chip::Lm1229];
    XRAY "x-ray" [Chip::Lm1229];
    VRETRACE "vertical-retrace" [Chip::Lm1229];
    VBLANK "vertical-blank" [Chip::Lm1229];
}

impl Rule {
    pub fn of(chip: Chip) -> impl Iterator<Item = &'static Self> {
        let applies = move |rule: &&Self| rule.chips.contains(&chip);
        Self::ALL.iter().filter(applies)
    }

    #[cold]
    pub fn broken(self, cycle: u64, message: String) -> Box<Failure> {
        let check = self.name;
        Failure::new(cycle, Fault::Violation { check, message })
    }
}
