//! Times and rates as files write them, read without rounding.

/// A time stamp in femtoseconds.
pub(crate) type Femtos = i128;

pub(crate) const FS_PER_SECOND: Femtos = 1_000_000_000_000_000;

/// Where numbers saturate: past every limit, and far from overflow.
const HUGE: i128 = 10i128.pow(30);

/// Reads `-1.5`, `1,5` or `15E-1`, times ten to the `power`, and drops what fraction is left.
pub(super) fn decimal(text: &[u8], power: i32) -> Option<i128> {
    let (sign, text) = match text {
        [b'-', rest @ ..] | [0xE2, 0x88, 0x92, rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, text),
    };
    let (mut value, mut power, mut has_point, mut has_digit) = (0, i64::from(power), false, false);
    for (index, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if value < HUGE => {
                (value, has_digit) = (value * 10 + i128::from(byte - b'0'), true);
                power -= i64::from(has_point);
            }
            b'0'..=b'9' => power += i64::from(!has_point),
            b'.' | b',' if !has_point => has_point = true,
            b'e' | b'E' => {
                let exponent: i32 = str::from_utf8(&text[index + 1..]).ok()?.parse().ok()?;
                power += i64::from(exponent);
                break;
            }
            _ => return None,
        }
    }
    let factor = 10i128.pow(power.unsigned_abs().min(38) as u32);
    let scaled = match power {
        ..0 => value / factor,
        _ => value.saturating_mul(factor),
    };
    has_digit.then_some(sign * scaled.min(HUGE))
}

/// `count` units, saturating.
pub(super) fn times(count: u64, unit: Femtos) -> Femtos {
    unit.saturating_mul(count.into()).min(HUGE)
}

/// The femtoseconds in a unit of time, as a power of ten.
pub(super) fn unit_power(unit: &str) -> Option<i32> {
    let unit = unit.trim().to_lowercase();
    let endings = ["seconds", "second", "secs", "sec", "s"];
    Some(match endings.iter().find_map(|it| unit.strip_suffix(it))? {
        "f" | "femto" => 0,
        "p" | "pico" => 3,
        "n" | "nano" => 6,
        "u" | "µ" | "μ" | "micro" => 9,
        "m" | "milli" => 12,
        "" => 15,
        _ => return None,
    })
}

/// Splits `10 ns` or `4e6Hz` before its unit.
pub(super) fn split_unit(text: &str) -> (&[u8], &str) {
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || "/ ".contains(c));
    (number.trim().as_bytes(), text[number.len()..].trim())
}

/// Reads `24 MHz` or `24000000` as hertz.
pub(crate) fn hertz(text: &str) -> Option<u64> {
    let (number, unit) = split_unit(text);
    let unit = unit.to_ascii_lowercase();
    let power = match unit
        .trim_end_matches("hz")
        .trim_end_matches("s/s")
        .trim_end_matches("sa/s")
    {
        "" => 0,
        "k" => 3,
        "m" => 6,
        "g" => 9,
        _ => return None,
    };
    let rate = decimal(number, power)?;
    (1..=FS_PER_SECOND).contains(&rate).then_some(rate as u64)
}

/// Reads an ISO 8601 date and time, as UTC if it has no offset.
pub(super) fn stamp(text: &[u8]) -> Option<Femtos> {
    let text = str::from_utf8(text).ok().filter(|it| it.contains(':'))?;
    // The fraction is read apart, since it may go past nanoseconds.
    let (whole, rest) = text.split_at(text.find(['.', ',']).unwrap_or(text.len()));
    let digits = rest.bytes().skip(1).take_while(u8::is_ascii_digit).count();
    let (fraction, zone) = rest.split_at(rest.len().min(digits + 1));
    let fraction = match fraction {
        "" => 0,
        _ => decimal(fraction.as_bytes(), 15)?,
    };
    let parse = |zone: &str| format!("{whole}{zone}").parse::<jiff::Timestamp>().ok();
    let moment = parse(zone).or_else(|| parse(&format!("{zone}Z")))?;
    Some(Femtos::from(moment.as_second()) * FS_PER_SECOND + fraction)
}
