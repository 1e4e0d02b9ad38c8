//! One JSON object. Scripts rely on its keys.

use std::io::{self, Write};

use lm12xx_model::{Field, Part, Register};
use serde_json::{Value, json};

pub fn write(chip: Part, out: &mut impl Write) -> io::Result<()> {
    let map = json!({
        "version": 1,
        "chip": chip.name(),
        "i2c_address": chip.address(),
        "registers": chip.registers().iter().map(register).collect::<Value>(),
    });
    writeln!(out, "{map:#}")
}

fn register(register: &Register) -> Value {
    json!({
        "name": register.name,
        "address": register.address,
        "reset": register.reset,
        "stored": register.stored,
        "must_be_zero": register.must_be_zero(),
        "read_only": register.read_only,
        "fields": register.fields.iter().map(|f| field(f, register)).collect::<Value>(),
    })
}

fn field(field: &Field, register: &Register) -> Value {
    json!({
        "name": field.name,
        "lsb": field.lsb,
        "width": field.width,
        "mask": field.mask(),
        "reset": field.value_in(register.reset),
        "port": field.port,
        "meaning": field.meaning,
    })
}
