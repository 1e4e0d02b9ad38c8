//! The checkers' names, and the rule on which each of their claims rests.

use lm12xx_bench::{Failure, Fault, Progress, Terms, rules};
use lm12xx_model::{Feature, Part};

/// A checker, and the rule that it names. That is the rule of its own name, unless [`on`](Self::on)
/// gives another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Checker {
    pub name: &'static str,
    rule: &'static str,
    /// What a part must have for it to apply.
    needs: Option<Feature>,
}

macro_rules! checkers {
    (@) => { None };
    (@ $feature:ident) => { Some(Feature::$feature) };
    ($($constant:ident $name:literal $($feature:ident)?;)*) => {
        impl Checker {
            $(pub const $constant: Self = Self { name: $name, rule: $name, needs: checkers!(@ $($feature)?) };)*
            const ALL: &[Self] = &[$(Self::$constant),*];
        }
    };
}

checkers! {
    ACKNOWLEDGE "acknowledge";
    READ_DATA "read-data";
    SDA_RELEASE "sda-release";
    SDA_TIMING "sda-timing";
    REGISTER_OUTPUTS "register-outputs";
    BLANK "blank";
    CLAMP "clamp";
    SHADOW "shadow" ShadowRegisters;
    STATUS "status" Deflection;
    LOCK "lock" Deflection;
    FREE_RUN "free-run" Deflection;
    PHASE "phase" Deflection;
    COMPOSITE_SYNC "composite-sync" Deflection;
    MISSING_SYNC "missing-sync" Deflection;
    COPY_PROTECTION "copy-protection" Deflection;
    HEAD_SWITCH "head-switch" Deflection;
    FINE_JITTER "fine-jitter" FineEdges;
    FINE_HPOS "fine-hpos" FineEdges;
    FINE_CORRECTIONS "fine-corrections" FineEdges;
    DRIVE_OFF "drive-off" Deflection;
    DRIVE_PERIOD "drive-period" Deflection;
    DRIVE_DUTY "drive-duty" Deflection;
    XRAY "x-ray" Deflection;
    VRETRACE "vertical-retrace" Deflection;
    VBLANK "vertical-blank" Deflection;
}

impl Checker {
    pub fn of(part: Part) -> impl Iterator<Item = &'static Self> {
        let applies = move |check: &&Self| check.needs.is_none_or(|feature| part.has(feature));
        Self::ALL.iter().filter(applies)
    }

    /// The same checker, resting on `rule`. In a constant, a wrong name does not compile.
    pub const fn on(self, rule: &'static str) -> Self {
        assert!(rules::exists(rule), "there is no such rule");
        Self { rule, ..self }
    }

    /// The violation, whatever is waived.
    #[cold]
    pub fn broken(self, cycle: u64, message: String) -> Box<Failure> {
        let check = self.name;
        let mut failure = Failure::new(cycle, Fault::Violation { check, message });
        failure.rule = rules::named(self.rule);
        failure
    }

    /// The violation, unless its rule is waived.
    #[cold]
    pub fn breach(self, terms: &Terms, cycle: u64, message: impl FnOnce() -> String) -> Progress {
        match terms.waivers.excuses(self.rule) {
            true => Ok(()),
            false => Err(self.broken(cycle, message())),
        }
    }
}
