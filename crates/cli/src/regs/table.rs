//! A Markdown table, padded so that it also reads well in a terminal.

use std::{
    array,
    cmp::Reverse,
    io::{self, Write},
};

use lm12xx_model::{Part, Register};

use super::ones;

const HEADINGS: [&str; 7] = [
    "addr", "register", "reset", "bits", "field", "port", "meaning",
];

type Row = [String; HEADINGS.len()];

pub fn write(chip: Part, out: &mut impl Write) -> io::Result<()> {
    let mut rows = vec![HEADINGS.map(String::from)];
    rows.extend(chip.registers().iter().flat_map(rows_of));
    let widths: [usize; HEADINGS.len()] = array::from_fn(|column| {
        rows.iter()
            .fold(0, |width, row| row[column].len().max(width))
    });
    rows.insert(1, widths.map(|width| "-".repeat(width)));
    for row in rows {
        for (cell, width) in row.iter().zip(widths) {
            write!(out, "| {cell:width$} ")?;
        }
        writeln!(out, "|")?;
    }
    Ok(())
}

/// A row for each field and each must-be-0 bit. The first also names the register.
fn rows_of(register: &Register) -> impl Iterator<Item = Row> {
    let fields = register.fields.iter();
    let fields = fields.map(|f| (f.lsb, f.width, f.name, f.port.unwrap_or(""), f.meaning));
    let zeros = ones(register.must_be_zero()).map(|bit| (bit, 1, "", "", "must be 0"));
    let mut parts: Vec<_> = fields.chain(zeros).collect();
    parts.sort_by_key(|&(lsb, ..)| Reverse(lsb));

    let access = if register.read_only {
        "read-only: "
    } else {
        ""
    };
    let mut heading = Some([
        format!("{:#04X}", register.address),
        register.name.to_owned(),
        format!("{:#04X}", register.reset),
    ]);
    parts
        .into_iter()
        .map(move |(lsb, width, field, port, meaning)| {
            let [address, name, reset] = heading.take().unwrap_or_default();
            let bits = match width {
                1 => lsb.to_string(),
                _ => format!("{}:{lsb}", lsb + width - 1),
            };
            [
                address,
                name,
                reset,
                bits,
                field.into(),
                port.into(),
                format!("{access}{meaning}"),
            ]
        })
}
