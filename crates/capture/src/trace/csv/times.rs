//! What the numbers in a table's column of times stand for.

use super::cells::key;
use crate::error::{Result, quoted, refuse};
use crate::trace::number::{decimal, split_unit, stamp, unit_power};
use crate::trace::{FS_PER_SECOND, Femtos, Reading, words};

/// What a file's titles say of its times.
#[derive(Clone, Default)]
pub(super) struct Origin {
    /// In hertz.
    pub rate: Option<u64>,
    /// The version of libsigrok that wrote it.
    pub sigrok: Option<String>,
}

#[derive(Clone, Copy)]
pub(super) enum Scale {
    /// Times, in a unit of ten to this many femtoseconds.
    Power(i32),
    /// Counts, at so many a second.
    Rate(i128),
}

impl Scale {
    /// The time in a cell, or with no column of times, that of the row with that number.
    pub fn time(self, cell: Option<&[u8]>, row: u64) -> Option<Femtos> {
        match self {
            Self::Power(power) => time(cell?, power),
            Self::Rate(rate) => {
                let count = cell.map_or(Some(row.into()), |cell| decimal(cell, 0))?;
                Some(count.clamp(-1 << 64, 1 << 64) * FS_PER_SECOND / rate)
            }
        }
    }
}

/// A number in the given unit, a number with a unit of its own, or an ISO 8601 stamp.
pub(super) fn time(cell: &[u8], power: i32) -> Option<Femtos> {
    let with_unit = || {
        let text = crate::error::printable(cell);
        let (number, unit) = split_unit(&text);
        decimal(number, unit_power(unit)?)
    };
    decimal(cell, power)
        .or_else(with_unit)
        .or_else(|| stamp(cell))
}

/// `Time`, `t`, or a word in any language before `[s]`.
pub(super) fn is_time(heading: &str) -> bool {
    words(heading).first().is_some_and(|word| {
        word == "t" || word.starts_with("time") || word != "s" && heading.contains("[s]")
    })
}

/// Whether a heading or a unit says that its column counts samples.
pub(super) fn is_count(heading: &str) -> bool {
    let names = "sample samples sampleinbuffer samplenumber samplenum sampleno sampleindex index \
                 sequence counter timesample timesamples";
    names.split(' ').any(|name| name == key(heading))
}

/// The unit in a heading such as `Time [ms]`, `time_us`, `timeUs` or `usec`.
pub(super) fn unit_in(heading: &str) -> Option<i32> {
    words(heading).iter().rev().find_map(|word| {
        let glued = word.strip_prefix("timestamp").or(word.strip_prefix("time"));
        // `Times` is a plural.
        unit_power(glued.filter(|&it| it != "s").unwrap_or(word))
    })
}

/// Settles the scale of a column from its heading, its row of units and its first cells.
pub(super) fn scale(
    (heading, unit): (&str, &str),
    cells: &[Vec<u8>],
    origin: &Origin,
    reading: &mut Reading,
) -> Result<Scale> {
    let counted = |what| Ok(Scale::Rate(reading.rate(origin.rate, what)?.into()));
    let stated = unit_in(unit).or(unit_in(heading));
    if stated.is_none() && (is_count(heading) || is_count(unit)) {
        return counted("the file numbers its samples");
    }
    let numbers = Vec::from_iter(cells.iter().map_while(|cell| decimal(cell, 15)));
    let is_whole = numbers.iter().all(|it| it % FS_PER_SECOND == 0);
    if let (Some(version), Some(rate), [first, ..]) = (&origin.sigrok, origin.rate, &numbers[..])
        && is_whole
    {
        // sigrok counts in the largest of s, ms, us and ns that is no longer than a sample.
        let steps = (0..5).find(|&it| 1000u64.pow(it) >= rate).unwrap_or(5);
        let (power, step) = (
            15 - 3 * steps as i32,
            Femtos::from(1000u64.pow(steps) / rate),
        );
        if stated.is_none_or(|stated| stated == power) {
            let unit = ["s", "ms", "us", "ns", "ps", "fs"][steps as usize];
            let note =
                format!("times are taken as {unit}, which sigrok writes at this sample rate");
            reading.notes.extend(stated.is_none().then_some(note));
            // Version 0.5 adds up a period that it has rounded down, such as 2 us at 400 kHz.
            return Ok(
                match version.starts_with("0.5") && *first == step * FS_PER_SECOND {
                    true => Scale::Rate(step * Femtos::from(rate)),
                    false => Scale::Power(power),
                },
            );
        }
    }
    if stated.is_some() || numbers.is_empty() {
        return Ok(Scale::Power(stated.unwrap_or(15)));
    }
    let (label, both) = (quoted(heading.as_bytes()), format!("{heading}{unit}"));
    if both.contains(['[', '(']) && !["utc", "iso"].iter().any(|it| key(&both).contains(it)) {
        refuse!(
            "the unit in {} is not s, ms, us or ns",
            quoted(both.as_bytes())
        );
    }
    let gaps = numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let least = gaps.filter(|&gap| gap > 0).min().unwrap_or(0);
    let remark = format!("{label} has no unit, so times are taken as seconds");
    match least * 1000 / FS_PER_SECOND {
        0 => reading.notes.push(remark),
        1..100 => reading
            .doubts
            .push(format!("{remark}, which makes the bus very slow")),
        _ if is_whole && reading.sample_rate.is_some() => {
            let note = format!("{label} has no unit, so it is taken to number the samples");
            reading.notes.push(note);
            return Ok(Scale::Rate(reading.sample_rate.unwrap_or(1).into()));
        }
        _ => refuse!(
            "{label} has no unit, and its steps are too long to be seconds: write the unit in the \
             heading, as in `Time [ns]`, or give `--sample-rate` if it numbers the samples"
        ),
    }
    Ok(Scale::Power(15))
}
