//! The top's ports: checked against the chip's, and tabled for the shim.

use std::fmt;

use lm12xx_model::Part;
use serde::{Deserialize, Serialize};

use crate::Error;

/// Which way a port goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "they are Verilog's")]
pub enum Direction {
    Input,
    Output,
    Inout,
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A port of a top module.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TopPort {
    /// Its name.
    pub name: String,
    /// Its direction.
    pub direction: Direction,
    /// Its bits; none for an array.
    pub width: Option<usize>,
}

impl TopPort {
    /// The ports that `chip` has, the clock first.
    pub fn of(chip: impl Into<Part>) -> Vec<Self> {
        let chip = chip.into();
        let port = |direction| {
            move |(name, _, width): Row| Self {
                name: name.into(),
                direction,
                width: Some(width),
            }
        };
        let inputs = [("clk_i", 0, 1)].into_iter().chain(inputs(chip));
        let outputs = outputs(chip).map(port(Direction::Output));
        inputs.map(port(Direction::Input)).chain(outputs).collect()
    }

    /// Such as "7 bits".
    pub fn size(&self) -> String {
        match self.width {
            None => "an array".into(),
            Some(1) => "1 bit".into(),
            Some(width) => format!("{width} bits"),
        }
    }

    /// What keeps this from standing for `wanted`.
    pub(crate) fn misfits(&self, wanted: &Self) -> impl Iterator<Item = String> {
        let (name, direction) = (&self.name, self.direction);
        let way = (direction != wanted.direction).then(|| {
            format!(
                "{name} is an {direction} and must be an {}",
                wanted.direction
            )
        });
        let size = (self.width != wanted.width)
            .then(|| format!("{name} is {} and must be {}", self.size(), wanted.size()));
        way.into_iter().chain(size)
    }
}

/// The ports in the header that Verilator made for the top.
pub(crate) fn declared_in(header: &str) -> Vec<TopPort> {
    header.lines().filter_map(declared).collect()
}

/// Reads a line such as `VL_OUT8(&dac1_o,7,0);`.
fn declared(line: &str) -> Option<TopPort> {
    let (kind, rest) = line.trim().strip_prefix("VL_")?.split_once('(')?;
    let direction = match kind.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'W') {
        "IN" => Direction::Input,
        "OUT" => Direction::Output,
        "INOUT" => Direction::Inout,
        _ => return None,
    };
    let mut fields = rest.trim_end_matches([')', ';']).split(',');
    let name = fields.next()?;
    let mut bit = || fields.next()?.trim().parse::<isize>().ok();
    let width = bit()?.abs_diff(bit()?) + 1;
    Some(TopPort {
        name: in_verilog(
            name.trim_start_matches(['(', '&'])
                .split([')', '['])
                .next()?,
        ),
        direction,
        width: (!name.contains('[')).then_some(width),
    })
}

/// Undoes Verilator's changes to a name that C++ would not take.
fn in_verilog(name: &str) -> String {
    let mut parts = name.trim_start_matches("__SYM__").split("__0");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.get(..2).map(|hex| u8::from_str_radix(hex, 16)) {
            Some(Ok(byte)) => plain += &format!("{}{}", char::from(byte), &part[2..]),
            _ => plain += &format!("__0{part}"),
        }
    }
    plain
}

/// Name, lowest bit in the packed words, and width.
type Row = (&'static str, usize, usize);

fn inputs(chip: Part) -> impl Iterator<Item = Row> {
    let pins = chip.inputs().iter();
    pins.map(|pin| (pin.name(), pin.lsb(), pin.width()))
}

fn outputs(chip: Part) -> impl Iterator<Item = Row> {
    let ports = chip.outputs().iter();
    ports.map(|port| (port.name, port.lsb, port.width))
}

/// Checks that `found` are exactly the chip's ports.
pub(crate) fn check(chip: Part, found: &[TopPort]) -> Result<(), Error> {
    let wanted = TopPort::of(chip);
    let mut problems = Vec::new();
    for wanted in &wanted {
        let TopPort {
            name, direction, ..
        } = wanted;
        match found.iter().find(|port| port.name == *name) {
            Some(port) => problems.extend(port.misfits(wanted)),
            None => problems.push(format!(
                "{name} is missing ({direction}, {})",
                wanted.size()
            )),
        }
    }
    let extra = found
        .iter()
        .filter(|port| wanted.iter().all(|ours| ours.name != port.name));
    problems.extend(extra.map(|port| format!("{} is not a port of the {chip}", port.name)));
    match problems.is_empty() {
        true => Ok(()),
        false => Err(Error::ports(chip, problems)),
    }
}

/// The macros from which the shim takes the ports.
pub(crate) fn tables(chip: Part) -> String {
    let entry = |(name, lsb, width): Row| format!(" X({name}, {lsb}, {width})");
    let inputs: String = inputs(chip).map(entry).collect();
    let outputs: String = outputs(chip).map(entry).collect();
    format!("#define LM12XX_INPUTS(X){inputs}\n#define LM12XX_OUTPUTS(X){outputs}\n")
}
