//! Short tests that each show whether a design departs from one rule.

use lm12xx_bench::Scenario;
use lm12xx_bench::rules::{self, Rule};
use lm12xx_model::{Chip, Part};

/// A design departs from a rule if it fails one of these, and passes once that rule is waived.
///
/// Each leans on as few other rules as it can, and those come before it. One whose waiver leaves
/// something unjudged also does the same thing in a way that stays judged, so that a plain bug does
/// not pass for a decision. `AT x` begins a read at x, with no STOP in it.
#[rustfmt::skip]
const PROBES: &[(&str, &str)] = &[
    ("asynchronous-reset", "wait 2us"),
    ("reset-recovery", "reset; wait 150ns; bus 1 0; wait 5us; address write ack; stop"),
    ("spike-filter", "repeat 6; wait 14ns; read CONTRAST; end"),
    ("fast-mode", "i2c 400kHz low 1.3us high 1.2us setup 100ns condition 600ns; repeat 6; wait 14ns; \
                   read CONTRAST; end; i2c 400kHz low 1.9us high 600ns; read CONTRAST; read CONTRAST"),
    ("pointer-step", "read CONTRAST 2"),
    ("step-after-nack", "AT CONTRAST; repeat 4; recv ack; end; recv nack; start; address read; \
                         recv nack; stop"),
    ("write-time", "start; address write; send DAC1; bits 01010101; wait 20us; bits 1; stop"),
    ("write-moment", "start; address write; send DAC1; bits 01010101; wait 20us; bits 1; stop"),
    ("write-moment", "write DAC1 0xFF 0x11; start; address write; send DAC2; bits 1010101; \
                      AT CONTRAST; recv nack; start; address write; bits 0000010; \
                      start; address read; recv nack; \
                      for sent in 111 1111111 11111111; AT DAC1; bits $sent; \
                      start; address read; recv nack; end; stop"),
    ("asynchronous-reset", "write DAC1 0x55; wait 10us; reset"),
    ("read-sequence", "write CONTRAST 0x11 0x22; write DAC1; read current"),
    ("pointer-after-stop", "write CONTRAST 0x11 0x22 0x33; write DAC1; read current; read current; \
                            write CONTRAST 0x44; read current"),
    ("increment-in-reads", "write INCR_ON; read CONTRAST 2"),
    ("pointer-step", "write INCR_ON; write DAC1 0x11 0x22"),
    ("increment-delay", "start; address write; for byte in INCR_ON; send $byte; end; \
                         start; address read; recv nack; stop"),
    ("must-be-zero-stored", "write GLOBAL 0x24 0x02; read GLOBAL 2"),
    ("reserved-bits", "write DAC1 0xFF; read DAC1; for at in 0 1 2 3 8; write $at 0xFF; read $at; \
                       write $at 0x00; read $at; end"),
    ("unmapped-acknowledge", "start; address write; send 0x0D; send 0x00; stop; \
                              start; address write; send READ_ONLY; send 0x00; stop"),
    ("unmapped-read", "write DAC1 0x00; read DAC1; AT 0x0D; recv nack; stop"),
    ("pointer-width", "for at in 0x14 0x84; start; address write; send $at; send $at; stop; end"),
    ("pointer-wrap", "write RED_GAIN 0x11; for at in LAST 0xFF; AT $at; recv ack; recv ack; \
                      recv nack; stop; end"),
    ("soft-reset-pointer", "start; address write; send RESET; send 1; start; address read; \
                            recv nack; stop"),
    ("start-out-of-reset", "set rst_ni 0; wait 1us; bus 1 0; wait 5us; set rst_ni 1; wait 5us; \
                            address write; stop"),
    ("shadow-read-back", "write CONTRAST 0x11; read CONTRAST; write CONTRAST 0x22; write VBL 2; \
                          write CONTRAST 0x11; read CONTRAST"),
    ("reset-values", "write DAC1 0x55 0xAA; read DAC1 2; reset; read RED_GAIN 10"),
    ("pointer-reset", "read current 5; read RED_GAIN 6; reset; read current 5"),
    ("data-hold", "for edge time; | hold 0ns; | lead 300ns; i2c 400kHz $edge $time; repeat 12; \
                   wait 7ns; write DAC1 0x55; write DAC1 0xAA; end; end"),
    ("spike-filter", "i2c 400kHz; for line in scl sda; noise $line 50ns every 1.3us; repeat 8; \
                      write DAC1 0x55; write DAC1 0xAA; end; noise $line off; end"),
    ("no-timeout", "write DAC1 0x55; start; address write; send DAC1; wait 50ms; send 0xAA; \
                    bus 0 1; wait 5us; bus 1 1; wait 50ms; bits 1010101; bits 1; stop"),
];

/// Whether a failure is blamed on `rule` only after an experiment.
pub(crate) fn is_probed(rule: &Rule) -> bool {
    PROBES.iter().any(|(name, _)| *name == rule.name)
}

/// The probes of `part`, in the order in which to try them.
pub(super) fn of(part: Part) -> impl Iterator<Item = (&'static Rule, Scenario)> {
    let (incr_on, read_only, last) = match part.chip() {
        Chip::Lm1229 => ("GLOBAL 0x80", "STATUS", "VBLANK"),
        Chip::Lm1262 | Chip::Lm1269 => ("INCREMENT 0x01", "0x0E", "RESET"),
    };
    let named = PROBES.iter().map(|(name, steps)| {
        let rule = rules::named(name).expect("probes name rules");
        (rule, steps)
    });
    let own = named.filter(move |(rule, _)| rule.applies_to(part));
    own.map(move |(rule, steps)| {
        let lines = steps
            .split("; ")
            .map(|step| match step.strip_prefix("AT ") {
                Some(at) => format!("start\naddress write\nsend {at}\nstart\naddress read\n"),
                None => format!("{step}\n"),
            });
        let text = format!("chip {part}\n{}", String::from_iter(lines))
            .replace("INCR_ON", incr_on)
            .replace("READ_ONLY", read_only)
            .replace("LAST", last);
        (
            rule,
            Scenario::parse(&text).expect("probes parse").remove(0),
        )
    })
}
