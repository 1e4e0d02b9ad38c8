//! The LM1262's shadowed outputs follow their registers when they should, and only then.

use lm12xx_bench::Progress;
use lm12xx_model::{Part, Port};

use super::level::{Level, any, not};
use super::moment::Moment;
use super::registers::{Change, Partial};
use super::rule::Checker;
use super::sandcastle::FROM_SANDCASTLE;
use crate::coverage::{Point, Shadow};

pub(super) struct Shadows {
    /// Each register's address and port, and what the port may be showing.
    ports: [(u8, Port, Partial); 2],
    last_known_retrace: bool,
    last_change: Option<Change>,
}

impl Shadows {
    pub fn new() -> Self {
        let port = |name| Part::LM1262.output(name).expect("an LM1262 port");
        let shadowed = [(0x03, "contrast_o"), (0x07, "dac4_o")];
        Self {
            ports: shadowed.map(|(address, name)| (address, port(name), Partial::UNKNOWN)),
            last_known_retrace: false,
            last_change: None,
        }
    }

    pub fn look(&mut self, now: &mut Moment, vbl: Level, retrace: Level) -> Progress {
        self.cover(now, vbl, retrace);
        let is_open = any([not(vbl), retrace]);
        for (address, port, shown) in &mut self.ports {
            let (register, found) = (now.registers.byte(*address), now.outputs.get(*port));
            *shown = match is_open {
                Some(true) => register,
                Some(false) => *shown,
                None => shown.or(register),
            };
            let check = match vbl {
                Some(false) => Checker::REGISTER_OUTPUTS,
                _ => Checker::SHADOW,
            };
            now.require(check, shown.allows(found), || {
                let owed = shown.value & shown.known | found & !shown.known;
                let why = match is_open {
                    Some(false) => "it must hold, outside retrace,".into(),
                    _ => format!("{} gives", now.registers.name(*address)),
                };
                format!("{} is 0x{found:02X} where {why} 0x{owed:02X}", port.name)
            })?;
            if is_open == Some(false) {
                *shown = Partial::exactly(found);
            }
        }
        Ok(())
    }

    fn cover(&mut self, now: &mut Moment, vbl: Level, retrace: Level) {
        self.last_known_retrace = retrace.unwrap_or(self.last_known_retrace);
        let change = now.registers.change();
        if std::mem::replace(&mut self.last_change, change) == change {
            return;
        }
        let (Some(Change::Write(address @ (0x03 | 0x07), _)), Some(vbl), Some(source)) =
            (change, vbl, now.bit(FROM_SANDCASTLE))
        else {
            return;
        };
        let when = match (retrace, self.last_known_retrace) {
            _ if !vbl => Shadow::Transparent,
            (Some(false), _) => Shadow::Held,
            (Some(true), _) => Shadow::InRetrace,
            (None, false) => Shadow::AsRetraceStarts,
            (None, true) => Shadow::AsRetraceEnds,
        };
        let bin = [(address == 0x07).into(), source.into(), when as usize];
        now.hits.cross(Point::Shadow, bin);
    }
}
