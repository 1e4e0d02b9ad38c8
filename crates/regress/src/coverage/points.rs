//! The cover points: each a cross of axes, whose bins are named `CHIP.POINT.LABEL...`.

use lm12xx_model::{Feature, Part};

use crate::checkers::facts::{self, Fact};

/// An enum whose variants, in order, are the labels of an axis.
macro_rules! axis {
    ($($name:ident { $($variant:ident $label:literal),* $(,)? })*) => {$(
        #[derive(Clone, Copy)]
        pub(crate) enum $name { $($variant),* }

        impl $name {
            pub(super) const LABELS: &[&str] = &[$($label),*];
        }
    )*};
}

axis! {
    Point {
        Write "write", Read "read", Bit "bit", Pointer "pointer", NearAddress "address-differs-in",
        Bus "bus", Cut "condition", Timing "timing", Spike "spike", Reset "reset-in",
        Blank "blank-only", Masked "blank-disabled", Clamp "clamp",
        Sandcastle "sandcastle", Shadow "shadow-write",
        Status "status", HSync "hsync", Lock "lock", FreeRun "free-run", Phase "phase",
        SoftStart "soft-start", XRay "x-ray", Field "vertical", VBlank "vblank-lines",
        Correction "field-with", Limit "deflection", Source "real-sync", Fine "fine",
    }
    Bus {
        GeneralCall "general-call", TenBitAddress "ten-bit-address",
        ClocksAfterNack "clocks-after-nack", ByteAfterIncrChange "byte-after-incr-change",
        ByteAfterSoftReset "byte-after-soft-reset", WakesWithSdaLow "leaves-reset-with-sda-low",
        OutsideFastMode "outside-fast-mode",
    }
    Corner {
        Standard "standard-mode", Low "least-low", High "least-high", Setup "least-setup",
        Hold "zero-hold", Lead "greatest-lead", StartSetup "least-start-setup",
        StartHold "least-start-hold", StopSetup "least-stop-setup", Free "least-free-time",
    }
    Blank {
        Forced "forced", Horizontal "horizontal", Supply "low-supply", Vertical "vertical",
        Protection "protection",
    }
    Masked { Horizontal "horizontal", Vertical "vertical" }
    SandcastlePulse {
        ClampAlone "clamp-alone", Short "too-short", Threshold "near-threshold", Long "retrace",
        ClampInRetrace "clamp-in-retrace", Inverted "with-clmp",
    }
    Shadow {
        Transparent "vbl-off", Held "held", InRetrace "in-retrace",
        AsRetraceStarts "as-retrace-starts", AsRetraceEnds "as-retrace-ends",
    }
    HSync {
        Positive "positive", Negative "negative", OneMissing "one-missing",
        TwoMissing "two-missing", Equalising "equalising", Lost "lost", TooSlow "too-slow",
        TooFast "too-fast",
    }
    Stage { None "no-flyback", Quick "quick-stage", Slow "slow-stage" }
    Latch {
        TripsWithDriveHigh "with-drive-high", TripsWithDriveLow "with-drive-low",
        Disabled "disabled", Cleared "cleared", NotClearedWhileHigh "not-cleared-while-high",
        SurvivesSoftReset "survives-soft-reset", ClearedByBrownOut "cleared-by-low-supply",
        KeptByPinInBrownOut "low-supply-while-high",
    }
    Field {
        PositiveSync "positive-sync", NegativeSync "negative-sync", FreeRun "free-run",
        ProtectionRecovers "protection-recovers", ProtectionDisabled "protection-disabled",
    }
    Limit {
        HoffInPulse "hoff-in-pulse", SkewedFreqPins "skewed-freq-pins",
        NarrowFlyback "narrow-flyback", StuckFlyback "stuck-flyback", DoubleRate "double-rate",
        BentField "bent-field",
    }
    Source {
        Serrated "serrated", And "and", Xor "xor", Missing "missing",
        CopyProtection "copy-protection", EarlySwitch "early-switch", LateSwitch "late-switch",
    }
    Fine {
        Jitter16 "jitter-with-16", Jitter64 "jitter-with-64", HposStep "hpos-step",
        BentField "bent-field",
    }
}

impl Blank {
    pub(crate) fn name(self) -> &'static str {
        Self::LABELS[self as usize]
    }
}

/// The labels of an axis. An empty one is a value that has no bin.
pub(super) type Axis = Vec<&'static str>;

/// The place on a register axis of every address that is not mapped.
pub(super) const UNMAPPED: usize = 0x52;

const BITS: &[&str] = &["0", "1", "2", "3", "4", "5", "6", "7"];
const PHASES: &[&str] = &["address", "pointer", "write", "read", "idle", ""];
const MODES: &[&str] = &["15k7", "28k1", "31k4", "33k8", "37k9", "45k1", "48k0"];

/// A point's axes on `part`. It has none where the chip lacks the feature.
pub(super) fn axes(part: Part, point: Point) -> Vec<Axis> {
    let mut registers = vec![""; UNMAPPED];
    for Fact { address, name, .. } in facts::registers(part) {
        registers[usize::from(*address)] = name;
    }
    registers.push("unmapped");
    let axes: &[&[&str]] = match point {
        Point::Write | Point::Read => &[&registers],
        Point::Bit => &[&registers, BITS, &["falls", "rises"]],
        Point::Pointer => &[&["write", "read"], &["held", "steps", "wraps"]],
        Point::NearAddress => &[&BITS[..7]],
        Point::Bus => &[Bus::LABELS],
        Point::Cut => &[
            &["start", "stop"],
            PHASES,
            &[
                "bit1", "bit2", "bit3", "bit4", "bit5", "bit6", "bit7", "bit8", "ack",
            ],
        ],
        Point::Timing => &[Corner::LABELS],
        Point::Spike => &[&["scl", "sda"], &["scl-low", "scl-high"], PHASES],
        Point::Reset => &[PHASES],
        Point::Blank => &[Blank::LABELS],
        Point::Masked => &[Masked::LABELS],
        Point::Clamp => &[&["plain", "inverted"], &["falls", "rises"]],
        Point::Sandcastle if part.has(Feature::Sandcastle) => &[SandcastlePulse::LABELS],
        Point::Shadow if part.has(Feature::ShadowRegisters) => &[
            &["CONTRAST", "DAC4"],
            &["vblank", "sandcastle"],
            Shadow::LABELS,
        ],
        Point::Sandcastle | Point::Shadow => &[],
        _ if !part.has(Feature::Deflection) => &[],
        Point::Status => &[&["HLOCK", "FBP", "XRAY", "VPROT"], &BITS[..2]],
        Point::HSync => &[HSync::LABELS],
        Point::Lock => &[MODES, &["slow", "centre", "fast"]],
        Point::FreeRun | Point::SoftStart => &[MODES],
        Point::Phase => &[&["left", "right"], Stage::LABELS],
        Point::XRay => &[Latch::LABELS],
        Point::Field => &[Field::LABELS],
        Point::VBlank => &[&["0", "1", "more", "127"]],
        Point::Correction => &[&["PAR", "PIN_BAL"], &["low", "high"]],
        Point::Limit => &[Limit::LABELS],
        Point::Source => &[Source::LABELS, &["first-field", "second-field"]],
        Point::Fine if part.has(Feature::FineEdges) => &[Fine::LABELS],
        Point::Fine => &[],
    };
    axes.iter().map(|axis| axis.to_vec()).collect()
}

/// Whether this combination of a point's values can happen on `part`.
pub(super) fn is_possible(part: Part, point: Point, labels: &[&str]) -> bool {
    match (point, labels) {
        (Point::Bit, &[register, bit, _]) => facts::registers(part).any(|fact| {
            let is_stored = |place: usize| fact.stored >> place & 1 == 1;
            fact.name == register && (0..8).any(|place| BITS[place] == bit && is_stored(place))
        }),
        // The core holds SDA through its own acknowledge, and an idle core counts no bits.
        (Point::Cut, &[_, phase, bit]) => phase != "idle" && (bit != "ack" || phase == "read"),
        (Point::Blank, ["vertical"]) | (Point::Masked, ["vertical"]) => {
            part.has(Feature::VerticalBlanking)
        }
        (Point::Blank, ["protection"]) | (Point::Masked, _) => part.has(Feature::Deflection),
        (Point::Clamp, ["inverted", _]) => part.has(Feature::ClampPolarity),
        _ => true,
    }
}

#[rustfmt::skip]
pub(super) const POINTS: [Point; Point::LABELS.len()] = {
    use Point::*;
    [
        Write, Read, Bit, Pointer, NearAddress, Bus, Cut, Timing, Spike, Reset, Blank, Masked, Clamp,
        Sandcastle, Shadow, Status, HSync, Lock, FreeRun, Phase, SoftStart, XRay, Field, VBlank,
        Correction, Limit, Source, Fine,
    ]
};
