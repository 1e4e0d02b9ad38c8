//! What the core owes on SDA after each fall of SCL, and when.

use lm12xx_bench::{Progress, Time};

use super::moment::Level;
use super::registers::Registers;
use super::rule::Rule;

const ANSWER_TIME: Time = Time::from_ns(900);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owed {
    /// Anything, at any time.
    Unknown,
    Release,
    Acknowledge(u8),
    Data {
        address: Option<u8>,
        bit: u8,
        level: Level,
    },
}

pub(super) struct Sda {
    owed: Owed,
    /// The start of the cycle in which it must be there. After that it must not change.
    pub due: Time,
}

impl Sda {
    pub const UNKNOWN: Self = Self {
        owed: Owed::Unknown,
        due: Time::NEVER,
    };

    #[inline]
    pub fn owe(&mut self, owed: Owed, fall: Time) {
        let due = Time::from_cycles((fall + ANSWER_TIME).cycle());
        *self = Self { owed, due };
    }

    /// Whether SDA is known to be released, and to stay so.
    pub fn is_at_rest(&self) -> bool {
        self.owed == Owed::Release && self.due == Time::NEVER
    }

    /// Judges the pull in the cycle that is due.
    #[inline]
    pub fn judge(&mut self, is_pulled: bool, registers: &Registers) -> Progress {
        let due = std::mem::replace(&mut self.due, Time::NEVER);
        let (rule, what) = match self.owed {
            Owed::Release if is_pulled => (Rule::SDA_RELEASE, "SDA is not the core's".into()),
            Owed::Acknowledge(byte) if !is_pulled => {
                let what = format!("0x{byte:02X} must be acknowledged");
                (Rule::ACKNOWLEDGE, what)
            }
            Owed::Data {
                address,
                bit,
                level: Some(level),
            } if level == is_pulled => {
                let name = address.map(|address| registers.name(address));
                let (name, level) = (name.unwrap_or_default(), u8::from(level));
                (Rule::READ_DATA, format!("bit {bit} of {name} is {level}"))
            }
            _ => return Ok(()),
        };
        let pull = u8::from(is_pulled);
        let message = format!("{what}, but sda_oe_o is {pull} after the 900 ns allowed");
        Err(rule.broken(due.cycle(), message))
    }

    /// Judges a change of `sda_oe_o`.
    pub fn judge_change(&self, cycle: u64) -> Progress {
        if self.owed == Owed::Unknown || self.due != Time::NEVER {
            return Ok(());
        }
        let message =
            "sda_oe_o changes other than within 900 ns of a fall of SCL in a transfer to the chip";
        Err(Rule::SDA_TIMING.broken(cycle, message.into()))
    }
}
