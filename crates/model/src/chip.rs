//! The three chips, and look-ups in their tables.

use std::{fmt, str::FromStr};

use crate::{Pin, Port, Register, ports, register_map};

/// One of the three chips.
///
/// ```
/// let chip: lm12xx_model::Chip = "LM1229".parse()?;
/// assert_eq!(chip.address(), 0x5D);
/// assert_eq!(chip.register_named("hpos").unwrap().address, 0x41);
/// assert_eq!(chip.output("contrast_o").unwrap().width, 7);
/// # Ok::<(), lm12xx_model::UnknownChip>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Chip {
    /// RGB preamplifier with vertical blanking and shadow registers.
    Lm1262,
    /// RGB preamplifier.
    Lm1269,
    /// RGB and deflection processor.
    Lm1229,
}

/// A name that is not one of the chips.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown chip {0:?}: use lm1262, lm1269 or lm1229")]
pub struct UnknownChip(String);

impl Chip {
    /// Every chip.
    pub const ALL: [Self; 3] = [Self::Lm1262, Self::Lm1269, Self::Lm1229];

    /// The part number in lower case. The RTL's top is this name with `_core`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lm1262 => "lm1262",
            Self::Lm1269 => "lm1269",
            Self::Lm1229 => "lm1229",
        }
    }

    /// The 7-bit I²C address.
    pub const fn address(self) -> u8 {
        match self {
            Self::Lm1262 | Self::Lm1269 => 0x6E,
            Self::Lm1229 => 0x5D,
        }
    }

    /// The mapped registers, by rising address.
    pub const fn registers(self) -> &'static [Register] {
        match self {
            Self::Lm1262 => register_map::LM1262,
            Self::Lm1269 => register_map::LM1269,
            Self::Lm1229 => register_map::LM1229,
        }
    }

    /// The register at `address`, if one is mapped there.
    pub fn register(self, address: u8) -> Option<&'static Register> {
        self.registers().iter().find(|r| r.address == address)
    }

    /// The register of that name, in any letter case.
    pub fn register_named(self, name: &str) -> Option<&'static Register> {
        let mut registers = self.registers().iter();
        registers.find(|r| r.name.eq_ignore_ascii_case(name))
    }

    /// The input ports, without `clk_i`.
    pub const fn inputs(self) -> &'static [Pin] {
        ports::inputs_of(self)
    }

    /// The input port of that name, in any letter case.
    pub fn input(self, name: &str) -> Option<Pin> {
        let mut pins = self.inputs().iter().copied();
        pins.find(|p| p.name().eq_ignore_ascii_case(name))
    }

    /// The output ports, by rising position in [`Outputs`](crate::Outputs).
    pub fn outputs(self) -> &'static [Port] {
        ports::outputs_of(self)
    }

    /// The output port of that name, in any letter case.
    pub fn output(self, name: &str) -> Option<Port> {
        let mut ports = self.outputs().iter().copied();
        ports.find(|p| p.name.eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Chip {
    type Err = UnknownChip;

    fn from_str(name: &str) -> Result<Self, UnknownChip> {
        Self::ALL
            .into_iter()
            .find(|chip| chip.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownChip(name.to_owned()))
    }
}
