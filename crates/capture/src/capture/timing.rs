//! The timing limits of the I²C specification, applied to a recording.

use std::fmt;

use lm12xx_bench::{Symbol, Time};

/// A speed of the I²C specification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Up to 100 kHz.
    Standard,
    /// Up to 400 kHz, the fastest that the cores take.
    #[default]
    Fast,
}

#[derive(Clone, Copy)]
enum Rule {
    Period,
    Low,
    High,
    StartHold,
    StartSetup,
    DataSetup,
    DataHold,
    StopSetup,
    BusFree,
    DataValid,
}

/// By [`Rule`]: the symbol, the meaning, and the limit's nanoseconds in Standard and Fast mode.
const RULES: [(&str, &str, [u64; 2]); 10] = [
    ("1/fSCL", "SCL's period", [10_000, 2500]),
    ("tLOW", "SCL low", [4700, 1300]),
    ("tHIGH", "SCL high", [4000, 600]),
    ("tHD;STA", "START's hold", [4000, 600]),
    ("tSU;STA", "repeated START's set-up", [4700, 600]),
    ("tSU;DAT", "data set-up", [250, 100]),
    ("tHD;DAT", "SDA's move before SCL falls", [0, 0]),
    ("tSU;STO", "STOP's set-up", [4000, 600]),
    ("tBUF", "the bus free", [4700, 1300]),
    ("tVD;DAT", "SCL's fall to valid data", [3450, 900]),
];

/// A limit that a recording breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The specification's symbol, such as `tLOW`.
    pub symbol: &'static str,
    /// The same in words.
    pub meaning: &'static str,
    /// The least time allowed, or for `tVD;DAT` the most. It is zero for `tHD;DAT`, whose `worst` is a time below zero.
    pub limit: Time,
    /// The worst time recorded.
    pub worst: Time,
    /// When that ended, from the first sample.
    pub at: Time,
    /// How often the limit is broken.
    pub count: u64,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.limit == Time::ZERO { "-" } else { "" };
        let times = if self.count == 1 { "time" } else { "times" };
        let is_most = self.symbol == RULES[Rule::DataValid as usize].0;
        let (side, way) = if is_most {
            ("over", "up")
        } else {
            ("under", "down")
        };
        write!(
            f,
            "{} ({}) is {side} {} {} {times}, {way} to {sign}{} at {:.3} ms",
            self.symbol,
            self.meaning,
            self.limit,
            self.count,
            self.worst,
            self.at.as_secs_f64() * 1e3
        )
    }
}

/// The limits that are broken even if each time is off by nearly `sample` in the bus's favour.
///
/// Only what follows the first START counts: lines do what they like while the power comes up.
pub(super) fn violations(symbols: &[(Time, Symbol)], mode: Mode, sample: Time) -> Vec<Violation> {
    let mut found: [Option<Violation>; RULES.len()] = Default::default();
    let mut measure = |rule: Rule, from: Option<Time>, at: Time| {
        let (symbol, meaning, limits) = RULES[rule as usize];
        let limit = Time::from_ns(limits[mode as usize]);
        let Some(time) = from.map(|from| at - from) else {
            return;
        };
        let is_most = matches!(rule, Rule::DataHold | Rule::DataValid);
        let is_broken = match is_most {
            true => time > limit && time >= limit + sample,
            false => time < limit && time + sample <= limit,
        };
        if is_broken {
            let violation = found[rule as usize].get_or_insert(Violation {
                symbol,
                meaning,
                limit,
                worst: time,
                at,
                count: 0,
            });
            violation.count += 1;
            if time != violation.worst && (time > violation.worst) == is_most {
                (violation.worst, violation.at) = (time, at);
            }
        }
    };
    let first = symbols.iter().position(|it| it.1 == Symbol::Start);
    let [
        mut fall,
        mut rise,
        mut clocked,
        mut data,
        mut start,
        mut stop,
    ] = [None; 6];
    // The specification waives tVD;DAT where SCL is held low, which we take as for a whole period.
    let stretched = Time::from_ns(RULES[Rule::Period as usize].2[mode as usize]);
    // The fall and SDA's last edge in the open clock, until that proves to be a bit.
    let mut valid = None;
    for &(at, symbol) in &symbols[first.unwrap_or(0)..] {
        match symbol {
            Symbol::Fall => {
                measure(Rule::High, rise, at);
                measure(Rule::StartHold, start.take(), at);
                measure(Rule::DataHold, data, at);
                if let Some((from, edge)) = valid.take() {
                    measure(Rule::DataValid, Some(from), edge);
                }
                (fall, data) = (Some(at), None);
            }
            Symbol::Rise { .. } => {
                measure(Rule::Low, fall, at);
                measure(Rule::Period, clocked.replace(at), at);
                valid = fall.filter(|&fall| at - fall < stretched).zip(data);
                measure(Rule::DataSetup, data.take(), at);
                (rise, stop) = (Some(at), None);
            }
            Symbol::Data => data = Some(at),
            Symbol::Start => {
                match stop.take() {
                    None => measure(Rule::StartSetup, rise, at),
                    stop => measure(Rule::BusFree, stop, at),
                }
                (start, clocked, data, valid) = (Some(at), None, None, None);
            }
            Symbol::Stop => {
                measure(Rule::StopSetup, rise, at);
                (stop, start, clocked, data, valid) = (Some(at), None, None, None, None);
            }
        }
    }
    found.into_iter().flatten().collect()
}
