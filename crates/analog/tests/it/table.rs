//! Judges each datasheet row, and holds the counts in docs/design/analog.md to the results.

use lm12xx_model::Chip;

use crate::{rows_deflection, rows_lm126x, rows_lm1229};

/// What a row's agreement is worth.
#[derive(Clone, Copy, PartialEq)]
pub enum Basis {
    /// One of the model's constants was taken from it.
    Fit,
    /// It chose between two laws, but gave no constant.
    Law,
    /// It follows from the other rows.
    Check,
    /// Another figure in the same datasheet rules it out, so it must differ.
    Overruled,
}

pub struct Row {
    name: &'static str,
    setting: &'static str,
    unit: &'static str,
    min: Option<f64>,
    typical: Option<f64>,
    max: Option<f64>,
    ours: f64,
    basis: Basis,
}

/// Minimum, typical and maximum, each `NONE` where the datasheet has a blank.
pub type Figures = [f64; 3];
pub const NONE: f64 = f64::NAN;

pub const fn typ(value: f64) -> Figures {
    [NONE, value, NONE]
}

pub fn row(
    name: &'static str,
    setting: &'static str,
    figures: Figures,
    unit: &'static str,
    basis: Basis,
    ours: f64,
) -> Row {
    let [min, typical, max] = figures.map(|figure| (!figure.is_nan()).then_some(figure));
    Row {
        name,
        setting,
        unit,
        min,
        typical,
        max,
        ours,
        basis,
    }
}

impl Row {
    fn agrees(&self) -> bool {
        let in_limits = self.min.is_none_or(|min| self.ours >= min)
            && self.max.is_none_or(|max| self.ours <= max);
        let near = self.typical.is_none_or(|typical| {
            let slack = if self.unit == "dB" {
                0.5
            } else {
                0.05 * typical.abs()
            };
            (self.ours - typical).abs() <= slack
        });
        in_limits && (near || self.min.is_some() && self.max.is_some())
    }

    fn markdown(&self) -> String {
        let [min, typical, max] = [self.min, self.typical, self.max]
            .map(|figure| figure.map_or(String::new(), |f| f.to_string()));
        let places =
            if self.ours.abs() < 9.995 { 2 } else { 1 } + usize::from(self.ours.abs() < 0.5);
        let basis = match self.basis {
            Basis::Fit => "fit",
            Basis::Law => "law",
            Basis::Check => "check",
            Basis::Overruled => "**overruled**",
        };
        let Self {
            name,
            setting,
            unit,
            ours,
            ..
        } = self;
        format!(
            "| {name} | {setting} | {min} | {typical} | {max} | {ours:.places$} | {unit} | {basis} |\n"
        )
    }
}

fn tables() -> [Vec<Row>; 4] {
    [
        rows_lm126x::rows(Chip::Lm1262),
        rows_lm126x::rows(Chip::Lm1269),
        rows_lm1229::rows(),
        rows_deflection::rows(),
    ]
}

#[test]
fn every_row_agrees_unless_overruled() {
    let titles = ["LM1262", "LM1269", "LM1229 video", "LM1229 deflection"];
    for (title, rows) in titles.into_iter().zip(tables()) {
        eprintln!("\n{title}\n| row | setting | min | typ | max | ours | unit | basis |");
        for row in rows {
            let text = row.markdown();
            eprint!("{text}");
            assert_eq!(row.agrees(), row.basis != Basis::Overruled, "{text}");
        }
    }
}

#[test]
fn the_docs_count_the_rows_of_each_basis() {
    let docs = include_str!("../../../../docs/design/analog.md");
    for (name, basis) in [
        ("fit", Basis::Fit),
        ("law", Basis::Law),
        ("check", Basis::Check),
        ("overruled", Basis::Overruled),
    ] {
        let rows = tables().into_iter().flatten();
        let count = rows.filter(|row| row.basis == basis).count();
        let cells = format!("| {name} | {count} |");
        assert!(
            docs.contains(&cells),
            "docs/design/analog.md should hold: {cells}"
        );
    }
}

#[test]
fn a_value_out_of_tolerance_disagrees() {
    let agrees = |figures, unit, ours| row("", "", figures, unit, Basis::Check, ours).agrees();
    assert!(agrees(typ(2.0), "V", 2.09) && !agrees(typ(2.0), "V", 2.11));
    assert!(agrees(typ(-20.0), "dB", -20.4) && !agrees(typ(-20.0), "dB", -20.6));
    assert!(agrees([0.9, 1.1, 1.3], "V", 1.29) && !agrees([0.9, 1.1, 1.3], "V", 1.31));
    assert!(!agrees([4.0, 4.1, NONE], "V", 3.99) && !agrees([4.0, 4.1, NONE], "V", 5.0));
    assert!(!agrees(typ(2.0), "V", f64::NAN));
}
