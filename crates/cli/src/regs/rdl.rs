//! A SystemRDL 2.0 address map.

use std::io::{self, Write};

use lm12xx_model::{Field, Part, Register};

use super::ones;

pub fn write(chip: Part, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "// Made by `lm12xx regs --chip {chip} --format rdl`.")?;
    writeln!(out, "addrmap {} {{", chip.stem())?;
    writeln!(out, "    name = \"{}\";", chip.name().to_uppercase())?;
    writeln!(
        out,
        "    desc = \"I2C target at 7-bit address {:#04X}\";",
        chip.address()
    )?;
    writeln!(out, "    default regwidth = 8;")?;
    for register in chip.registers() {
        writeln!(out, "\n    reg {{")?;
        for field in register.fields {
            writeln!(
                out,
                "        field {{ {} desc = \"{}\"; }} {}[{}:{}] = {:#X};",
                access(register, field),
                field.meaning,
                field.name,
                field.lsb + field.width - 1,
                field.lsb,
                field.value_in(register.reset),
            )?;
        }
        for bit in ones(register.must_be_zero()) {
            let body = "sw = rw; hw = na; desc = \"must be 0\";";
            writeln!(
                out,
                "        field {{ {body} }} MUST_BE_ZERO_{bit}[{bit}:{bit}] = 0x0;"
            )?;
        }
        writeln!(out, "    }} {} @ {:#04X};", register.name, register.address)?;
    }
    writeln!(out, "}};")
}

fn access(register: &Register, field: &Field) -> &'static str {
    if register.read_only {
        "sw = r; hw = w;"
    } else if register.stored & field.mask() == 0 {
        "sw = rw; hw = r; singlepulse;"
    } else {
        "sw = rw; hw = r;"
    }
}
