//! The core's output ports, read by name.

use lm12xx_model::{Chip, Outputs, Port};

#[derive(Clone, Copy)]
pub(crate) struct Codes<'a> {
    pub chip: Chip,
    pub outputs: &'a Outputs,
}

impl Codes<'_> {
    fn port(self, name: &str) -> Port {
        let port = self.chip.output(name);
        port.unwrap_or_else(|| panic!("the {} has no {name}", self.chip))
    }

    pub fn code(self, name: &str) -> u8 {
        self.outputs.get(self.port(name))
    }

    pub fn has(self, name: &str) -> bool {
        self.chip.output(name).is_some()
    }

    /// Whether the chip has that port, and it is set.
    pub fn has_set(self, name: &str) -> bool {
        self.has(name) && self.is_set(name)
    }

    pub fn is_set(self, name: &str) -> bool {
        self.code(name) != 0
    }

    /// The code as a share of full scale, 0 to 1.
    pub fn share(self, name: &str) -> f64 {
        let port = self.port(name);
        f64::from(self.outputs.get(port)) / f64::from((1 << port.width) - 1)
    }

    /// A code of either polarity: 0 at `neutral`, and 1 half a scale above it.
    pub fn signed(self, name: &str, neutral: u8) -> f64 {
        let port = self.port(name);
        (f64::from(self.outputs.get(port)) - f64::from(neutral)) / f64::from(1 << (port.width - 1))
    }
}

/// The value that lies `share` of the way along `span`.
pub(crate) fn along((from, to): (f64, f64), share: f64) -> f64 {
    from + (to - from) * share
}

/// How far along `span` a value lies: the inverse of [`along`].
pub(crate) fn share_of((from, to): (f64, f64), value: f64) -> f64 {
    (value - from) / (to - from)
}
