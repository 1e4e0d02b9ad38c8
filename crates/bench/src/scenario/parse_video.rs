//! Parses and prints `video` and `phases`.

use std::fmt::{self, Display, Formatter};

use lm12xx_model::Feature;

use super::message::{Parsed, quoted};
use super::parse_pins::needs;
use super::print::option;
use super::words::Words;
use super::{Amount, Span, Step};
use crate::time::Decimal;
use crate::video::{FIRST_PROTECTED_LINE, WHOLE_RATE};
use crate::{Format, SyncKind, Time, Video};

const USUAL_PROTECTED_LINES: u32 = 8;
/// No format has a longer vertical interval.
const MOST_PROTECTED_LINES: u32 = 64 - FIRST_PROTECTED_LINE;

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "separate", "composite", "and", "xor", "missing", "copy-protection", "head-switch",
    "positive", "negative", "delay", "offset",
];

pub(super) fn video(w: &mut Words) -> Parsed<Step> {
    if w.take("off") {
        return Ok(Step::Video(None));
    }
    let name = w.word("a format such as 480i")?;
    let format = Format::named(name).ok_or_else(|| {
        let names: Vec<_> = Format::ALL.iter().map(|format| format.name).collect();
        let (name, names) = (quoted(name), names.join(", "));
        format!("unknown format {name}: those within 6 % of a scan mode are {names}")
    })?;
    let lines = |w: &mut Words, most: u32| {
        let count = w.number("a count of lines", most.into())?;
        Parsed::Ok(count as u32)
    };
    let (mut video, mut given) = (Video::new(format), Vec::new());
    let field_lines = format.half_lines() / 2;
    while w.peek().is_some() {
        let option = w.one_of("option", OPTIONS)?;
        match given
            .iter()
            .find(|&&other| setting(other) == setting(option))
        {
            Some(&other) if other == option => return Err(format!("`{option}` is given twice")),
            Some(other) => return Err(format!("the sync cannot be both `{other}` and `{option}`")),
            None => given.push(option),
        }
        match option {
            "missing" => {
                video.missing = lines(w, field_lines)?;
                if w.take("at") {
                    video.missing_at = lines(w, field_lines)?;
                }
            }
            "copy-protection" if w.is_at_number() => {
                video.protected = lines(w, MOST_PROTECTED_LINES)?
            }
            "copy-protection" => video.protected = USUAL_PROTECTED_LINES,
            "head-switch" => video.head_switch_ns = head_switch(w)?,
            "positive" => video.negative = false,
            "negative" => video.negative = true,
            "delay" => video.delay = Some(w.time()?),
            "offset" => video.offset = offset(w)?,
            word => {
                let named = SyncKind::ALL.into_iter().find(|kind| kind.name() == word);
                video.sync = named.unwrap_or(video.sync);
            }
        }
    }
    let room = video.line() / 4;
    if Time::from_ns(video.head_switch_ns.unsigned_abs().into()) > room {
        return Err(format!(
            "a head switch is at most a quarter of a line, which is {room:.3} here"
        ));
    }
    if video.sync != SyncKind::Separate || video.protected > 0 {
        needs(
            w,
            Feature::Deflection,
            "input for composite sync or copy protection",
        )?;
    }
    Ok(Step::Video(Some(video)))
}

/// The same word for options that set the same thing.
fn setting(option: &str) -> &str {
    match option {
        "composite" | "and" | "xor" => "separate",
        "negative" => "positive",
        other => other,
    }
}

fn head_switch(w: &mut Words) -> Parsed<i32> {
    match w.signed_amount("a step such as -8us")? {
        (Amount::Span(Span::Time(time)), negative) => {
            let ns = i32::try_from((time.as_ps() + 500) / 1000).unwrap_or(i32::MAX);
            Ok(if negative { -ns } else { ns })
        }
        (other, _) => Err(format!("`{other}` must be a real time here, such as -8us")),
    }
}

fn offset(w: &mut Words) -> Parsed<i32> {
    match w.signed_amount("an offset such as -0.5%")? {
        (Amount::MilliPercent(size), negative) if size <= WHOLE_RATE as u64 / 2 => {
            Ok(size as i32 * if negative { -1 } else { 1 })
        }
        (other, _) => Err(format!("`{other}` is not an offset from -50% to 50%")),
    }
}

pub(super) fn phases(w: &mut Words) -> Parsed<Step> {
    needs(w, Feature::FineEdges, "front end with phases")?;
    match w.number("a count of phases", 64)? {
        count if count.is_power_of_two() => Ok(Step::Phases(count as u8)),
        count => Err(format!(
            "a front end has 1, 2, 4, 8, 16, 32 or 64 phases, not {count}"
        )),
    }
}

/// What follows the word `video`.
impl Display for Video {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let signed = |keyword, thousandths: i32, unit| {
            let (sign, size) = (
                if thousandths < 0 { "-" } else { "" },
                thousandths.unsigned_abs(),
            );
            let value = fmt::from_fn(move |f| write!(f, "{sign}{}{unit}", Decimal(size.into(), 3)));
            option(keyword, (size > 0).then_some(value))
        };
        f.write_str(self.format.name)?;
        if self.sync != SyncKind::Separate {
            write!(f, " {}", self.sync.name())?;
        }
        match (self.missing, self.missing_at) {
            (0, 0) => {}
            (count, 0) => write!(f, " missing {count}")?,
            (count, at) => write!(f, " missing {count} at {at}")?,
        }
        write!(
            f,
            "{}{}{}{}{}",
            option(
                "copy-protection",
                Some(self.protected).filter(|&lines| lines > 0)
            ),
            signed("head-switch", self.head_switch_ns, "us"),
            if self.negative { " negative" } else { "" },
            option("delay", self.delay),
            signed("offset", self.offset, "%"),
        )
    }
}
