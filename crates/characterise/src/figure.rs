//! What is measured, and what the specification allows.

/// Something that is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quantity {
    /// Its key in JSON.
    pub key: &'static str,
    /// Its name for people.
    pub name: &'static str,
    /// Its unit.
    pub unit: &'static str,
    /// The decimals that are worth showing.
    pub decimals: usize,
    /// The specification's bound in words, where the figure has one.
    pub rule: &'static str,
}

/// The values that the specification allows, both ends included. An open end is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    /// The least.
    pub min: f64,
    /// The greatest.
    pub max: f64,
}

/// One measurement.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// What was measured.
    pub quantity: Quantity,
    /// `None` if the pins never did what is measured, as when the loop does not lock.
    pub value: Option<f64>,
    /// What it must be.
    pub bound: Bound,
}

/// The figures of one source, or of one front end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// What they are of.
    pub name: String,
    /// The figures.
    pub figures: Vec<Figure>,
    /// Cycles simulated.
    pub cycles: u64,
}

impl Figure {
    /// Whether the specification limits it. If not, it need only be measurable.
    pub fn has_bound(&self) -> bool {
        self.bound.min.is_finite() || self.bound.max.is_finite()
    }

    /// Whether there is a value, and it is inside the bound.
    pub fn is_met(&self) -> bool {
        self.value
            .is_some_and(|value| (self.bound.min..=self.bound.max).contains(&value))
    }
}

impl Quantity {
    pub(crate) fn between(self, value: Option<f64>, min: f64, max: f64) -> Figure {
        Figure {
            quantity: self,
            value,
            bound: Bound { min, max },
        }
    }

    pub(crate) fn at_most(self, value: Option<f64>, max: f64) -> Figure {
        self.between(value, f64::NEG_INFINITY, max)
    }

    pub(crate) fn near(self, value: Option<f64>, target: f64, tolerance: f64) -> Figure {
        self.between(value, target - tolerance, target + tolerance)
    }
}

macro_rules! quantities {
    ($($constant:ident $key:literal $name:literal $unit:literal $decimals:literal $rule:literal)*) => {
        $(pub(crate) const $constant: Quantity =
            Quantity { key: $key, name: $name, unit: $unit, decimals: $decimals, rule: $rule };)*
    };
}

quantities! {
    FREE_RUN     "free_run_khz"          "free run"             "kHz"    3 "mode ± 0.5 %"
    CAPTURE_LOW  "capture_low_percent"   "capture, below"       "%"      2 "-6 or wider"
    CAPTURE_HIGH "capture_high_percent"  "capture, above"       "%"      2 "6 or wider"
    FALSE_LOCKS  "false_locks"           "locks at ±15 %"       "trials" 0 "0"
    LOCK         "lock_lines"            "lock time"            "lines"  0 "200 at most"
    SETTLING     "settling_lines"        "on target after"      "lines"  0 "400 at most"
    UNLOCK       "unlock_lines"          "loss of lock"         "lines"  0 "32 at most"
    PHASE_ERROR  "phase_error_clocks"    "static phase error"   "clocks" 2 "4 at most"
    JITTER       "jitter_clocks"         "jitter, peak to peak" "clocks" 2 "3 at most"
    WORST_LINE   "worst_line_percent"    "worst line length"    "% off"  1 "12.5 at most"
    LAST_LINE    "last_line_percent"     "last line at HOFF"    "% off"  1 "12.5 at most"
    HPOS_00      "hpos_00_percent"       "phase at HPOS 00"     "%"      2 "25 ± 4 clocks"
    HPOS_FF      "hpos_ff_percent"       "phase at HPOS FF"     "%"      2 "-24.8 ± 4 clocks"
    FIRST_PULSE  "first_pulse_percent"   "first drive pulse"    "%"      1 "under 10"
    SOFT_START   "soft_start_lines"      "soft start"           "lines"  0 "60 ± 4"
    DUTY         "duty_percent"          "drive low time"       "%"      1 "50 ± 2"

    LOST_LOCKS   "lost_locks"            "HLOCK lost"           "trials" 0 "0"
    SEPARATE     "separate_ns"           "separate"             "ns"     0 "170"
    COMPOSITE    "composite_ns"          "composite"            "ns"     0 "170"
    AND          "and_ns"                "AND"                  "ns"     0 "170"
    XOR          "xor_ns"                "XOR"                  "ns"     0 "170"
    MISSING      "missing_ns"            "12 missing"           "ns"     0 "170"
    PROTECTED    "copy_protection_ns"    "copy protection"      "ns"     0 "170"
    HEAD_SWITCH  "head_switch_ns"        "VCR"                  "ns"     0 "500"

    RMS          "rms_ns"                "rms"                  "ns"     2 "1.8 rms"
    PEAK_TO_PEAK "peak_to_peak_ns"       "peak to peak"         "ns"     2 "1.8 peak to peak"
    HPOS_STEP    "hpos_step_ns"          "least HPOS step"      "ns"     1 "1.8 at least"
    BEND_STEP    "bend_step_ns"          "largest bend step"    "ns"     1 "12 at most"
}
