//! Parses the steps that drive the other pins: levels, glitches, sources and stages.

use lm12xx_model::{Feature, Part, Pin};

use super::message::Parsed;
use super::words::Words;
use super::{Equalising, Noise, Pulse, Step};
use crate::{Frequency, Time};

/// The vertical interval of an NTSC field.
const EQUALISING_LINES: u32 = 9;
const CLAMP_WIDTH: Time = Time::from_ns(500);

pub(super) fn set(w: &mut Words) -> Parsed<Step> {
    let pin = w.pin()?;
    if matches!(pin, Pin::Scl | Pin::Sda) {
        return Err("`set` does not drive the bus: use `bus SCL SDA`".into());
    }
    let floats = pin.width() == 2 && w.take("float");
    let value = if floats {
        2
    } else {
        w.number(pin.name(), (1 << pin.width()) - 1)? as u8
    };
    Ok(Step::Set {
        pin,
        value,
        after: w.after("after", Words::time)?,
    })
}

pub(super) fn glitch(w: &mut Words) -> Parsed<Step> {
    let (pin, width) = (one_bit_pin(w)?, w.time()?);
    Ok(Step::Glitch {
        pin,
        width,
        after: w.after("after", Words::time)?,
    })
}

pub(super) fn noise(w: &mut Words) -> Parsed<Step> {
    let pin = one_bit_pin(w)?;
    if w.take("off") {
        return Ok(Step::Noise(pin, None));
    }
    let width = w.time()?;
    w.one_of("word", &["every"])?;
    let every = w.time()?;
    if every < Time::from_cycles(1) {
        return Err("noise comes at most once a cycle".into());
    }
    Ok(Step::Noise(pin, Some(Noise { width, every })))
}

pub(super) fn hsync(w: &mut Words) -> Parsed<Step> {
    match w.after("skip", |w| w.number("a count", u32::MAX.into()))? {
        Some(count) => Ok(Step::SkipHSync(count as u32)),
        None => source(w, true).map(Step::HSync),
    }
}

pub(super) fn source(w: &mut Words, is_line: bool) -> Parsed<Option<(Frequency, Pulse)>> {
    if w.take("off") {
        return Ok(None);
    }
    let (rate, pulse) = (w.rate()?, pulse(w)?);
    let room = match pulse.equalising {
        Some(_) if !is_line => return Err("only `hsync` has equalising pulses".into()),
        Some(_) => rate.period() / 2,
        None => rate.period(),
    };
    if pulse.width.unwrap_or(rate.period() / 12) + pulse.jitter >= room {
        return Err(format!(
            "width and jitter must fit in the {room:.3} between pulses"
        ));
    }
    Ok(Some((rate, pulse)))
}

pub(super) fn stage(w: &mut Words) -> Parsed<Option<(Time, Pulse)>> {
    needs(w, Feature::Deflection, "deflection stage")?;
    if w.take("off") {
        return Ok(None);
    }
    let (delay, pulse) = (w.time()?, pulse(w)?);
    if pulse.delay.is_some() || pulse.equalising.is_some() {
        return Err("a stage's options are `positive`, `negative`, `width` and `jitter`".into());
    }
    Ok(Some((delay, pulse)))
}

pub(super) fn sandcastle(w: &mut Words) -> Parsed<Step> {
    needs(w, Feature::Sandcastle, "sandcastle input")?;
    if w.one_of("word", &["on", "off"])? == "off" {
        return Ok(Step::Sandcastle(None));
    }
    Ok(Step::Sandcastle(
        w.after("clamp", Words::time)?.or(Some(CLAMP_WIDTH)),
    ))
}

fn pulse(w: &mut Words) -> Parsed<Pulse> {
    let options = [
        "positive",
        "negative",
        "width",
        "jitter",
        "delay",
        "equalising",
        "equalizing",
    ];
    let mut pulse = Pulse::default();
    while w.peek().is_some() {
        match w.one_of("option", &options)? {
            "positive" => pulse.negative = false,
            "negative" => pulse.negative = true,
            "width" => pulse.width = Some(w.time()?),
            "jitter" => pulse.jitter = w.time()?,
            "delay" => pulse.delay = Some(w.time()?),
            _ => pulse.equalising = Some(equalising(w)?),
        }
    }
    Ok(pulse)
}

fn equalising(w: &mut Words) -> Parsed<Equalising> {
    if w.take("always") {
        return Ok(Equalising::Always);
    }
    let lines = w
        .is_at_number()
        .then(|| w.number("a count of lines", u32::MAX.into()))
        .transpose()?;
    Ok(Equalising::Lines(
        lines.map_or(EQUALISING_LINES, |lines| lines as u32),
    ))
}

fn one_bit_pin(w: &mut Words) -> Parsed<Pin> {
    match w.pin()? {
        pin if pin.width() == 1 => Ok(pin),
        pin => Err(format!("{} has more than one bit: use `set`", pin.name())),
    }
}

pub(super) fn needs(w: &Words, feature: Feature, what: &str) -> Parsed<()> {
    match Part::ALL.into_iter().find(|part| part.has(feature)) {
        Some(other) if !w.part.has(feature) => Err(format!(
            "the {} has no {what}: that needs `chip {other}`",
            w.part
        )),
        _ => Ok(()),
    }
}
