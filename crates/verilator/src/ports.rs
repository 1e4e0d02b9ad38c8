//! The top's ports: checked against the chip's, and tabled for the shim.

use lm12xx_model::Chip;

use crate::Error;

#[derive(Clone, Copy, Debug)]
struct Declared<'a> {
    name: &'a str,
    direction: &'a str,
    /// None for an array.
    width: Option<usize>,
}

/// Reads a line of Verilator's header, such as `VL_OUT8(&dac1_o,7,0);`.
fn declared(line: &str) -> Option<Declared<'_>> {
    let (kind, rest) = line.trim().strip_prefix("VL_")?.split_once('(')?;
    let direction = match kind.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'W') {
        "IN" => "input",
        "OUT" => "output",
        "INOUT" => "inout",
        _ => return None,
    };
    let mut fields = rest.trim_end_matches([')', ';']).split(',');
    let name = fields.next()?;
    let mut bit = || fields.next()?.trim().parse::<isize>().ok();
    let width = bit()?.abs_diff(bit()?) + 1;
    Some(Declared {
        name: name
            .trim_start_matches(['(', '&'])
            .split([')', '['])
            .next()?,
        direction,
        width: (!name.contains('[')).then_some(width),
    })
}

/// Name, lowest bit in the packed words, and width.
type Row = (&'static str, usize, usize);

fn inputs(chip: Chip) -> impl Iterator<Item = Row> {
    let pins = chip.inputs().iter();
    pins.map(|pin| (pin.name(), pin.lsb(), pin.width()))
}

fn outputs(chip: Chip) -> impl Iterator<Item = Row> {
    let ports = chip.outputs().iter();
    ports.map(|port| (port.name, port.lsb, port.width))
}

/// Checks the ports in the header that Verilator made for the top.
pub(crate) fn check(chip: Chip, header: &str) -> Result<(), Error> {
    let mut found: Vec<Declared> = header.lines().filter_map(declared).collect();
    let inputs = [("clk_i", 0, 1)].into_iter().chain(inputs(chip));
    let wanted = (inputs.map(|row| ("input", row))).chain(outputs(chip).map(|row| ("output", row)));
    let bits = |width| format!("{width} bit{}", if width == 1 { "" } else { "s" });
    let mut problems = Vec::new();
    for (direction, (name, _, width)) in wanted {
        let Some(index) = found.iter().position(|port| port.name == name) else {
            problems.push(format!("{name} is missing ({direction}, {})", bits(width)));
            continue;
        };
        let port = found.remove(index);
        if port.direction != direction {
            let actual = port.direction;
            problems.push(format!("{name} is an {actual} and must be an {direction}"));
        }
        if port.width != Some(width) {
            let actual = port.width.map_or("an array".to_owned(), bits);
            problems.push(format!("{name} is {actual} and must be {}", bits(width)));
        }
    }
    let extra = |port: &Declared| format!("{} is not a port of the {chip}", port.name);
    problems.extend(found.iter().map(extra));
    match problems.is_empty() {
        true => Ok(()),
        false => Err(Error::Ports { chip, problems }),
    }
}

/// The macros from which the shim takes the ports.
pub(crate) fn tables(chip: Chip) -> String {
    let entry = |(name, lsb, width): Row| format!(" X({name}, {lsb}, {width})");
    let inputs: String = inputs(chip).map(entry).collect();
    let outputs: String = outputs(chip).map(entry).collect();
    format!("#define LM12XX_INPUTS(X){inputs}\n#define LM12XX_OUTPUTS(X){outputs}\n")
}
