//! Which of a file's signals drives which pin.

use lm12xx_model::{Inputs, Pin};

use crate::ReplayOptions;
use crate::error::{Error, Result, listed, refuse};
use crate::trace::{Hierarchy, Tap, Variable, Word, split_range, words};

/// Words that make `sda_oe` or `scl_out` one driver's wish, and not the bus.
const NOT_THE_BUS: [&str; 10] = ["o", "oe", "oen", "out", "en", "t", "n", "pull", "low", "q"];

#[derive(Default)]
pub(super) struct Wiring {
    /// Each goes to its pin's place in [`Inputs`].
    pub taps: Vec<Tap>,
    pub channels: Vec<(Pin, String)>,
    inverted: u32,
    tied: Vec<(Pin, u8)>,
    /// If the file's only two channels were taken for want of names, the error that that put off.
    pub unnamed: Option<Error>,
}

impl Wiring {
    pub fn find(file: &Hierarchy, options: &ReplayOptions) -> Result<Self> {
        let mut wiring = Self::default();
        let is_pair = matches!(&file.variables[..], [a, b] if (a.width, b.width) == (1, 1) && a.signal != b.signal);
        if is_pair && options.scl.is_none() && options.sda.is_none() && guess(file, "sda").is_err()
        {
            wiring.unnamed = guess(file, "scl").err();
        }
        for (pin, line, given) in [
            (Pin::Scl, "scl", &options.scl),
            (Pin::Sda, "sda", &options.sda),
        ] {
            match given {
                Some(name) => wiring.connect(file, pin, name)?,
                None if wiring.unnamed.is_some() => {
                    wiring.tap(file, pin, &file.variables[wiring.taps.len()], None)?;
                }
                None => wiring.tap(file, pin, guess(file, line)?, None)?,
            }
        }
        if let [scl, sda] = wiring.taps[..]
            && (scl.signal, scl.from) == (sda.signal, sda.from)
        {
            refuse!("SCL and SDA are the same channel, {}", wiring.channels[0].1);
        }
        for (index, (pin, name)) in options.pins.iter().enumerate() {
            if matches!(pin, Pin::Scl | Pin::Sda | Pin::ResetN) {
                refuse!("{} cannot be mapped as a pin", pin.name());
            }
            if options.pins[..index].iter().any(|other| other.0 == *pin) {
                refuse!("{} is mapped twice", pin.name());
            }
            match name.to_ascii_lowercase().as_str() {
                "low" => wiring.tied.push((*pin, 0)),
                "high" => wiring.tied.push((*pin, 1)),
                "float" if pin.width() == 2 => wiring.tied.push((*pin, 2)),
                _ => wiring.connect(file, *pin, name)?,
            }
        }
        Ok(wiring)
    }

    /// The pins that these levels give, and those that keep their level for want of a known one.
    #[inline]
    pub fn pins(&self, word: Word, before: Inputs) -> (Inputs, u32) {
        let (mut pins, mut kept) = (before, 0);
        for (tap, &(pin, _)) in self.taps.iter().zip(&self.channels) {
            let bits = |all: u64| (all >> tap.to) as u8 & ((1 << tap.width) - 1);
            let is_floating = bits(word.unknown & word.high) != 0;
            let value = match pin {
                _ if bits(word.unknown) == 0 => bits(word.high ^ u64::from(self.inverted)),
                Pin::Scl | Pin::Sda if is_floating => 1,
                Pin::Freq1 | Pin::Freq2 if is_floating => 2,
                _ => {
                    kept |= pin.mask();
                    continue;
                }
            };
            pins = pins.with(pin, value);
        }
        let tie = |pins: Inputs, &(pin, value)| pins.with(pin, value);
        (self.tied.iter().fold(pins, tie), kept)
    }

    /// Connects the channel that a user named: `D2`, `tb.scl`, `probe[3]`, or `!D2` to invert it.
    fn connect(&mut self, file: &Hierarchy, pin: Pin, text: &str) -> Result {
        let named = |name: &str, bit: Option<i32>| -> Vec<_> {
            let fits = |variable: &&Variable| {
                file.ends_with(variable.scope, Some(&variable.name), name)
                    && bit.is_none_or(|index| variable.place_of(index).is_some())
            };
            file.variables.iter().filter(fits).collect()
        };
        let (mut name, mut bit, mut found) = (text.trim(), None, named(text.trim(), None));
        if found.is_empty()
            && let Some(rest) = name.strip_prefix('!')
        {
            self.inverted |= pin.mask();
            (name, found) = (rest, named(rest, None));
        }
        if found.is_empty()
            && let (vector, Some((left, right))) = split_range(name)
        {
            bit = Some(left).filter(|_| left == right);
            found = named(vector, bit);
        }
        if found.is_empty() && name.parse::<u8>().is_ok() {
            found = named(&format!("D{name}"), None);
        }
        if found.is_empty()
            && bit.is_none()
            && let number @ Some(_) = number_in(name)
        {
            found.extend(
                file.variables
                    .iter()
                    .filter(|it| number_in(&it.name) == number),
            );
        }
        if found.is_empty() {
            refuse!(
                "no channel is named `{name}`. The file has:{}",
                listed(file.names())
            );
        }
        self.tap(
            file,
            pin,
            outermost(file, found, &format!("`{name}`"))?,
            bit,
        )
    }

    fn tap(&mut self, file: &Hierarchy, pin: Pin, variable: &Variable, bit: Option<i32>) -> Result {
        let mut name = file.full_name(variable);
        let (from, width) = match bit.and_then(|index| Some((index, variable.place_of(index)?))) {
            Some((index, place)) => {
                name = format!("{}[{index}]", split_range(&name).0);
                (place, 1)
            }
            None => (0, variable.width as usize),
        };
        if width == 0 {
            refuse!("{name} is not a logic signal");
        }
        if width > pin.width() {
            refuse!(
                "{name} has {width} bits: name one, as in `{}[0]`",
                variable.name
            );
        }
        self.taps.push(Tap {
            signal: variable.signal,
            from,
            width,
            to: pin.lsb(),
        });
        self.channels.push((pin, name));
        Ok(())
    }
}

/// The number or letter in a tool's name for a channel: `Channel_2`, `CH2(V)`, `C2`, `Channel B`.
fn number_in(name: &str) -> Option<String> {
    let name = name
        .split(['(', '[', '-'])
        .next()?
        .to_lowercase()
        .replace([' ', '_'], "");
    let bare = ["channel", "ch"]
        .iter()
        .find_map(|it| name.strip_prefix(it));
    let figures = bare
        .unwrap_or(name.trim_start_matches('c'))
        .trim_end_matches('v');
    match figures.parse::<u8>() {
        Ok(number) => Some(number.to_string()),
        Err(_) => Some(bare.unwrap_or(&name).to_owned()).filter(|it| it.len() == 1),
    }
}

/// The channel whose name says that it is `line`: `SCL` or `scl_i`, else such as `i2c_scl`.
fn guess<'a>(file: &'a Hierarchy, line: &str) -> Result<&'a Variable> {
    let rank = |variable: &Variable| {
        let name = variable.name.rsplit(['/', '.']).next()?;
        let (words, name) = (words(name), name.to_lowercase());
        let has = |word: &str| words.iter().any(|it| it == word);
        let is_named = has(line)
            || name
                .split(|c: char| !c.is_alphabetic())
                .any(|it| it == line);
        let is_bus = is_named && !NOT_THE_BUS.into_iter().any(has);
        let rank = match name.strip_prefix(line) {
            Some("") => 0,
            Some("_i" | "_in" | "_io") => 1,
            _ => 2,
        };
        // A core's port `scl_i` is the bus, and an `scl` further in is its filtered copy.
        let depth = || file.ancestry(variable.scope).count();
        (is_bus && variable.width == 1).then(|| (rank == 2, depth(), rank))
    };
    let what = line.to_uppercase();
    if let [only] = &file.variables[..]
        && only.width == 1
    {
        refuse!(
            "the file has one channel, {}: save SCL and SDA in one file",
            file.full_name(only)
        );
    }
    let Some(best) = file.variables.iter().filter_map(rank).min() else {
        refuse!(
            "no channel is named {what}: name the bus with --scl and --sda. The file has:{}",
            listed(file.names())
        );
    };
    let found = file.variables.iter().filter(|it| rank(it) == Some(best));
    outermost(file, found.collect(), &what)
}

/// A bench's `scl` wins over the `scl` of each module in it. A tie is the user's to settle.
fn outermost<'a>(
    file: &Hierarchy,
    mut found: Vec<&'a Variable>,
    what: &str,
) -> Result<&'a Variable> {
    let depth = |variable: &&Variable| file.ancestry(variable.scope).count();
    let least = found.iter().map(depth).min();
    found.retain(|variable| Some(depth(variable)) == least);
    if found.iter().all(|other| other.signal == found[0].signal) {
        return Ok(found[0]);
    }
    Err(Error::new(format!(
        "several channels could be {what}: give one's full name to --scl, --sda or --pin.{}",
        listed(found.iter().map(|variable| file.full_name(variable)))
    )))
}
