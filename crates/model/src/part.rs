//! The table of parts, and look-ups in it.

use std::{fmt, str::FromStr, sync::LazyLock};

use crate::{Chip, Flag, Pin, Port, Register, UnknownChip, layout::Layout};

/// Something that only some parts have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// A register bit that inverts the clamp pulse.
    ClampPolarity,
    /// The horizontal loops, the vertical timing and their protection.
    Deflection,
    /// Edges timed to 1/64 clock, on three more ports.
    FineEdges,
    /// Vertical retrace taken from `sandcastle_i` or `vblank_i`.
    Sandcastle,
    /// Outputs that can wait for vertical retrace.
    ShadowRegisters,
    /// Blanking that latches on a low supply.
    SpotKiller,
    /// A register bit that blanks the video during vertical retrace.
    VerticalBlanking,
}

impl Feature {
    const fn inputs(self) -> &'static [Pin] {
        use Pin::*;
        match self {
            Self::Deflection => &[HSync, VSync, VFlyback, XRay, Freq1, Freq2],
            Self::FineEdges => &[HSyncFine, HFlybackFine],
            Self::Sandcastle => &[VBlank, Sandcastle],
            _ => &[],
        }
    }

    fn outputs(self) -> Vec<Port> {
        use Flag::*;
        match self {
            Self::Deflection => [HDrive, HLock, VBlank, VRetrace].map(Flag::port).into(),
            Self::FineEdges => vec![Port::HDRIVE_FINE],
            _ => Vec::new(),
        }
    }
}

struct Row {
    name: &'static str,
    stem: &'static str,
    top: &'static str,
    chip: Chip,
    features: &'static [Feature],
}

#[rustfmt::skip]
const ROWS: &[Row] = {
    use Feature::*;
    &[
        Row { name: "lm1262", stem: "lm1262", top: "lm1262_core", chip: Chip::Lm1262,
              features: &[ClampPolarity, VerticalBlanking, Sandcastle, ShadowRegisters] },
        Row { name: "lm1269", stem: "lm1269", top: "lm1269_core", chip: Chip::Lm1269,
              features: &[] },
        Row { name: "lm1229", stem: "lm1229", top: "lm1229_core", chip: Chip::Lm1229,
              features: &[ClampPolarity, VerticalBlanking, SpotKiller, Deflection] },
        Row { name: "lm1229-fine", stem: "lm1229_fine", top: "lm1229_fine_core", chip: Chip::Lm1229,
              features: &[ClampPolarity, VerticalBlanking, SpotKiller, Deflection, FineEdges] },
    ]
};

/// What follows from a row, worked out at compile time.
#[derive(Clone, Copy)]
struct Summary {
    features: u32,
    inputs: [Pin; 32],
    input_count: usize,
}

impl Summary {
    const fn add(&mut self, pins: &[Pin]) {
        let (_, free) = self.inputs.split_at_mut(self.input_count);
        free.split_at_mut(pins.len()).0.copy_from_slice(pins);
        self.input_count += pins.len();
    }
}

const SUMMARIES: &[Summary; ROWS.len()] = &{
    use Pin::*;
    let mut common = Summary {
        features: 0,
        inputs: [ResetN; 32],
        input_count: 0,
    };
    common.add(&[ResetN, Scl, Sda, HFlyback, Clamp, SupplyOk]);
    let mut summaries = [common; ROWS.len()];
    let mut row = 0;
    while row < ROWS.len() {
        let mut features = ROWS[row].features;
        while let [feature, rest @ ..] = features {
            summaries[row].features |= 1 << *feature as u32;
            summaries[row].add(feature.inputs());
            features = rest;
        }
        row += 1;
    }
    summaries
};

/// One core: a [`Chip`] as its datasheet has it, or a variant of one. A later release may add more.
///
/// ```
/// use lm12xx_model::{Chip, Feature, Part};
///
/// let part: Part = "LM1229-fine".parse()?;
/// assert_eq!((part.top(), part.chip()), ("lm1229_fine_core", Chip::Lm1229));
/// assert!(part.has(Feature::FineEdges) && !Chip::Lm1229.has(Feature::FineEdges));
/// assert_eq!(part.output("hdrive_fine_o").unwrap().width, 6);
/// # Ok::<(), lm12xx_model::UnknownChip>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Part(u8);

impl Part {
    /// The LM1262.
    pub const LM1262: Self = Self::named("lm1262");
    /// The LM1269.
    pub const LM1269: Self = Self::named("lm1269");
    /// The LM1229.
    pub const LM1229: Self = Self::named("lm1229");
    /// The LM1229 with edges placed between clocks.
    pub const LM1229_FINE: Self = Self::named("lm1229-fine");

    /// Every part.
    pub const ALL: [Self; ROWS.len()] = {
        let mut all = [Self(0); ROWS.len()];
        let mut index = 0;
        while index < all.len() {
            all[index] = Self(index as u8);
            index += 1;
        }
        all
    };

    const fn named(name: &str) -> Self {
        let mut index = 0;
        while !ROWS[index].name.eq_ignore_ascii_case(name) {
            index += 1;
        }
        Self(index as u8)
    }

    /// Its place in [`Part::ALL`].
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Its name in commands, scenarios and reports, such as `lm1229-fine`.
    pub const fn name(self) -> &'static str {
        ROWS[self.index()].name
    }

    /// Its name in Verilog and in the RTL's file names, such as `lm1229_fine`.
    pub const fn stem(self) -> &'static str {
        ROWS[self.index()].stem
    }

    /// The RTL's top module.
    pub const fn top(self) -> &'static str {
        ROWS[self.index()].top
    }

    /// The chip whose datasheet it follows.
    #[inline]
    pub const fn chip(self) -> Chip {
        ROWS[self.index()].chip
    }

    /// Whether it adds to its chip's datasheet. A design need not have such a part.
    pub const fn is_variant(self) -> bool {
        self.0 != self.chip().part().0
    }

    /// Whether it has a feature.
    #[inline]
    pub const fn has(self, feature: Feature) -> bool {
        SUMMARIES[self.index()].features >> feature as u32 & 1 != 0
    }

    /// The 7-bit I²C address.
    pub const fn address(self) -> u8 {
        self.chip().address()
    }

    /// The mapped registers, by rising address.
    pub const fn registers(self) -> &'static [Register] {
        self.chip().registers()
    }

    /// The register at `address`, if one is mapped there.
    pub fn register(self, address: u8) -> Option<&'static Register> {
        self.chip().register(address)
    }

    /// The register of that name, in any letter case.
    pub fn register_named(self, name: &str) -> Option<&'static Register> {
        self.chip().register_named(name)
    }

    /// The input ports, without `clk_i`.
    pub const fn inputs(self) -> &'static [Pin] {
        let summary = &SUMMARIES[self.index()];
        summary.inputs.split_at(summary.input_count).0
    }

    /// The input port of that name, in any letter case.
    pub fn input(self, name: &str) -> Option<Pin> {
        let mut pins = self.inputs().iter().copied();
        pins.find(|p| p.name().eq_ignore_ascii_case(name))
    }

    /// The output ports, by rising position in [`Outputs`](crate::Outputs).
    pub fn outputs(self) -> &'static [Port] {
        static PORTS: LazyLock<[Vec<Port>; ROWS.len()]> =
            LazyLock::new(|| Part::ALL.map(Part::list_outputs));
        &PORTS[self.index()]
    }

    /// The output port of that name, in any letter case.
    pub fn output(self, name: &str) -> Option<Port> {
        let mut ports = self.outputs().iter().copied();
        ports.find(|p| p.name.eq_ignore_ascii_case(name))
    }

    fn list_outputs(self) -> Vec<Port> {
        let mut ports = Vec::from([Flag::SdaOe, Flag::Blank, Flag::Clamp].map(Flag::port));
        ports.extend(ROWS[self.index()].features.iter().flat_map(|f| f.outputs()));
        ports.extend(Layout::of(self.chip()).ports());
        ports.sort_by_key(|port| port.lsb);
        ports
    }
}

impl From<Chip> for Part {
    #[inline]
    fn from(chip: Chip) -> Self {
        chip.part()
    }
}

/// A variant is not equal to its chip.
impl PartialEq<Chip> for Part {
    fn eq(&self, chip: &Chip) -> bool {
        *self == chip.part()
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Part {
    type Err = UnknownChip;

    /// Takes the name or the stem, in any letter case.
    fn from_str(name: &str) -> Result<Self, UnknownChip> {
        let is_named = |part: &Self| {
            part.name().eq_ignore_ascii_case(name) || part.stem().eq_ignore_ascii_case(name)
        };
        let found = Self::ALL.into_iter().find(is_named);
        found.ok_or_else(|| UnknownChip::new(name, &Self::ALL.map(Self::name)))
    }
}
