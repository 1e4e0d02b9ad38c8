//! Judges another simulator's dump of a core: its inputs go to the model, its outputs must agree.

mod judge;
mod readings;
mod scope;

use std::collections::BTreeMap;

use lm12xx_model::{Part, Pin, Port};

use crate::Trace;
use crate::error::Result;
use crate::trace::Word;
use judge::Judge;

/// The words of one scope: four laid out as `Outputs`, then one as `Inputs` with the clock above.
const WORDS: usize = 5;
const INPUT_WORD: usize = 4;
const CLOCK_BIT: usize = 32;

/// How a dump is read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The core's instance: its full name, or the end of it.
    pub scope: Option<String>,
    /// The inputs that an edge samples anew when they change in its own time stamp.
    pub before_edge: Vec<Pin>,
}

/// What a dump showed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// The scope that was judged.
    pub scope: String,
    /// The cycles compared.
    pub cycles: u64,
    /// The transfers whose address the core acknowledged.
    pub reached: u64,
    /// The outputs that never changed, so that only one value of each was compared.
    pub constant: Vec<Port>,
    /// The first cycle that differs, if any.
    pub divergence: Option<Divergence>,
    /// The model's registers at the end, by address.
    pub registers: BTreeMap<u8, u8>,
    /// What limits the worth of the verdict.
    pub warnings: Vec<String>,
    /// Whether the file is known to be cut short.
    pub is_truncated: bool,
}

/// The first cycle in which a dump and the model differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Divergence {
    /// How many rising edges of the clock came before it.
    pub cycle: u64,
    /// The dump's time in femtoseconds at the edge that ends it.
    pub time_fs: i128,
    /// The outputs that differ.
    pub differences: Vec<Difference>,
    /// The transfer in progress, or the last one.
    pub transfer: Option<String>,
    /// Inputs with which, as [`CheckOptions::before_edge`], the whole dump would agree.
    pub race: Vec<Pin>,
}

/// An output that differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The port.
    pub port: Port,
    /// The model's value.
    pub model: u8,
    /// The dump's value, or else its digits, some of which are `x` or `z`.
    pub dump: std::result::Result<u8, String>,
}

/// Compares every output in every cycle of a dump, from its first reset on.
///
/// It is an error, never a pass, if a port is missing or if cycles after that reset cannot be judged.
pub fn check(trace: Trace, chip: impl Into<Part>, options: &CheckOptions) -> Result<Judgement> {
    let chip = chip.into();
    let path = trace.path.clone();
    judge(trace, chip, options).map_err(|error| error.in_file(&path))
}

fn judge(trace: Trace, chip: Part, options: &CheckOptions) -> Result<Judgement> {
    let found = scope::find(&trace.header.hierarchy, chip, options.scope.as_deref())?;
    let (mut taps, mut judges) = (Vec::new(), Vec::new());
    for (index, (name, own)) in found.into_iter().enumerate() {
        taps.extend(own.into_iter().map(|mut tap| {
            tap.to += index * WORDS * 64;
            tap
        }));
        judges.push(Judge::new(chip, name, &options.before_edge));
    }
    let words = judges.len() * WORDS;
    let cut = trace.stream(&taps, words, &mut |time, words: &[Word]| {
        let mut goes_on = true;
        for (judge, words) in judges.iter_mut().zip(words.as_chunks().0) {
            goes_on &= judge.take(time, words)?;
        }
        Ok(goes_on)
    })?;

    // The innermost scope comes first, and speaks for all unless one round it fails sooner.
    let mut judgements = Vec::new();
    let has_failed = judges.iter().any(Judge::has_failed);
    for judge in judges
        .into_iter()
        .filter(|it| !has_failed || it.has_failed())
    {
        judgements.push(judge.finish()?);
    }
    let failure_time = |it: &Judgement| it.divergence.as_ref().map_or(i128::MAX, |it| it.time_fs);
    judgements.sort_by_key(failure_time);
    let mut judgement = judgements.swap_remove(0);
    judgement.is_truncated = cut.is_some();
    judgement.warnings.extend(cut);
    Ok(judgement)
}
