//! A C header of macros, with the chip's name in each so that all can be included together.

use std::io::{self, Write};

use lm12xx_model::Part;

pub fn write(chip: Part, out: &mut impl Write) -> io::Result<()> {
    let part = chip.stem().to_uppercase();
    writeln!(out, "/* Made by `lm12xx regs --chip {chip} --format c`. */")?;
    writeln!(out, "#ifndef {part}_REGS_H\n#define {part}_REGS_H\n")?;
    writeln!(out, "/* Seven bits, without R/W. */")?;
    define(out, &part, "I2C_ADDRESS", chip.address())?;
    for register in chip.registers() {
        let name = format!("{part}_{}", register.name);
        let access = if register.read_only {
            " (read-only)"
        } else {
            ""
        };
        writeln!(out, "\n/* {}{access} */", register.name)?;
        define(out, &name, "ADDR", register.address)?;
        define(out, &name, "DEFAULT", register.reset)?;
        if register.must_be_zero() != 0 {
            define(out, &name, "MUST_BE_ZERO", register.must_be_zero())?;
        }
        for field in register.fields {
            let name = format!("{name}_{}", field.name);
            writeln!(out, "/* {}: {} */", field.name, field.meaning)?;
            define(out, &name, "MASK", field.mask())?;
            writeln!(out, "#define {name}_SHIFT {}", field.lsb)?;
        }
    }
    writeln!(out, "\n#endif")
}

fn define(out: &mut impl Write, name: &str, suffix: &str, value: u8) -> io::Result<()> {
    writeln!(out, "#define {name}_{suffix} {value:#04X}u")
}
