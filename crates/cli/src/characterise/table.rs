//! The figures as text.

use lm12xx_characterise::{Figure, Report};

/// A Markdown table with a row for each quantity and a column for each mode.
pub fn figures(reports: &[Report]) -> String {
    let mut head = vec!["mode, kHz".to_owned(), "bound".to_owned()];
    head.extend(
        reports
            .iter()
            .map(|report| format!("{:.1}", report.mode.khz)),
    );
    let mut rows = vec![head];
    for (index, Figure { quantity, .. }) in reports[0].figures.iter().enumerate() {
        let mut row = vec![
            format!("{}, {}", quantity.name, quantity.unit),
            quantity.rule.to_owned(),
        ];
        row.extend(reports.iter().map(|report| value(&report.figures[index])));
        rows.push(row);
    }

    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let line = |row: &Vec<String>| {
        let cells =
            row.iter()
                .zip(&widths)
                .enumerate()
                .map(|(column, (cell, &width))| match column {
                    0 | 1 => format!("| {cell:width$} "),
                    _ => format!("| {cell:>width$} "),
                });
        cells.collect::<String>() + "|\n"
    };
    rows.iter().map(line).collect()
}

/// A line for each figure that misses its bound.
pub fn misses(reports: &[Report]) -> Vec<String> {
    let mut lines = Vec::new();
    for Report { mode, figures, .. } in reports {
        for figure in figures.iter().filter(|figure| !figure.is_met()) {
            let quantity = figure.quantity;
            let found = match figure.value {
                Some(_) => format!("is {} {}", value(figure), quantity.unit),
                None => "could not be measured in some trial".to_owned(),
            };
            lines.push(format!(
                "FAIL {:.1} kHz: {} {found}; the bound is {}",
                mode.khz, quantity.name, quantity.rule
            ));
        }
    }
    lines
}

fn value(figure: &Figure) -> String {
    let decimals = figure.quantity.decimals;
    figure
        .value
        .map_or("none".into(), |value| format!("{value:.decimals$}"))
}
