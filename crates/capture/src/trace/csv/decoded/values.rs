//! Bytes and acknowledges as Saleae Logic writes them.

use crate::error::{Error, Result, quoted, refuse};
use crate::trace::csv::cells::key;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Number {
    Plain(u8),
    /// It shows that the table is in ASCII.
    Ascii(u8),
    /// One figure, which in such a table is a character.
    Digit(u8),
}

impl Number {
    pub fn byte(self, is_ascii: bool) -> u8 {
        match self {
            Self::Digit(digit) if is_ascii => b'0' + digit,
            Self::Plain(byte) | Self::Ascii(byte) | Self::Digit(byte) => byte,
        }
    }
}

/// Respells two bytes in ASCII that CSV would lose: Logic 1's bare `"`, and Logic 2's `" "`.
pub(super) fn respelt(row: &[u8]) -> Vec<u8> {
    let mut pieces = Vec::from_iter(row.split(|&byte| byte == b'"'));
    for quoted in pieces
        .iter_mut()
        .skip(1)
        .step_by(2)
        .filter(|it| **it == b" ")
    {
        *quoted = b"'32'";
    }
    pieces.join(if pieces.len() == 2 {
        &b"'34'"[..]
    } else {
        b"\""
    })
}

/// An acknowledge, or nothing if its clock was not recorded.
pub(super) fn answer_in(text: &str) -> Result<Option<bool>> {
    Ok(match key(text).as_str() {
        "ack" | "true" | "1" => Some(true),
        "nak" | "nack" | "false" | "0" => Some(false),
        "missingacknak" => None,
        _ => refuse!("{} is not ACK, NAK, true or false", quoted(text.as_bytes())),
    })
}

/// A byte in any of Logic's radixes: `0x41`, `0b 0100 0001`, `65`, `A`, `'200'` or `A (0x41)`.
pub(super) fn number(text: &str) -> Result<Number> {
    let both = text.strip_suffix(')').and_then(|it| it.rsplit_once('('));
    let shown = both.map_or(text, |(_, hex)| hex).trim();
    let digits =
        |from: usize, radix| u8::from_str_radix(&shown[from..].replace(' ', ""), radix).ok();
    let number = match shown.as_bytes() {
        [b'0', b'x' | b'X', ..] => digits(2, 16).map(Number::Plain),
        [b'0', b'b' | b'B', ..] => digits(2, 2).map(Number::Plain),
        &[digit @ b'0'..=b'9'] => Some(Number::Digit(digit - b'0')),
        [b'0'..=b'9', ..] => digits(0, 10).map(Number::Plain),
        [b'\\', b'x', ..] => digits(2, 16).map(Number::Ascii),
        &[byte] => Some(Number::Ascii(byte)),
        b"' '" => Some(Number::Ascii(b' ')),
        b"COMMA" => Some(Number::Ascii(b',')),
        b"\\0" => Some(Number::Ascii(0)),
        b"\\t" => Some(Number::Ascii(b'\t')),
        b"\\n" => Some(Number::Ascii(b'\n')),
        b"\\r" => Some(Number::Ascii(b'\r')),
        [b'\'', .., b'\''] => shown.trim_matches('\'').parse().ok().map(Number::Ascii),
        _ => None,
    };
    let cause = || {
        format!(
            "{} is not a byte: export numbers in hexadecimal",
            quoted(text.as_bytes())
        )
    };
    number.ok_or_else(|| Error::new(cause()))
}
