//! The figures as Markdown tables.

use std::iter::once;

use lm12xx_characterise::{DATASHEET_JITTER_NS, Figure, Report, Row};

use super::measure::Results;

/// Each table that has something in it.
pub fn tables(results: &Results) -> Vec<String> {
    let steps = results
        .steps
        .iter()
        .map(|row| by_quantity("with 64 phases", vec![("measured".into(), &row.figures)]));
    let tables = [
        modes(&results.modes),
        sources(&results.sources),
        jitter(&results.jitter),
    ];
    tables.into_iter().flatten().chain(steps).collect()
}

fn modes(reports: &[Report]) -> Option<String> {
    let columns = reports
        .iter()
        .map(|report| (format!("{:.1}", report.mode.khz), &report.figures));
    reports
        .first()
        .map(|_| by_quantity("mode, kHz", columns.collect()))
}

/// A row for each quantity.
fn by_quantity(title: &str, columns: Vec<(String, &Vec<Figure>)>) -> String {
    let mut head = vec![title.to_owned(), "bound".to_owned()];
    head.extend(columns.iter().map(|(name, _)| name.clone()));
    let mut rows = vec![head];
    for (index, Figure { quantity, .. }) in columns[0].1.iter().enumerate() {
        let mut row = vec![
            format!("{}, {}", quantity.name, quantity.unit),
            quantity.rule.to_owned(),
        ];
        row.extend(columns.iter().map(|(_, figures)| value(&figures[index])));
        rows.push(row);
    }
    markdown(rows, 2)
}

fn sources(formats: &[Row]) -> Option<String> {
    let widest = &formats.iter().max_by_key(|row| row.figures.len())?.figures;
    let line = |first: &str, figures: &[Figure], cell: fn(&Figure) -> String| {
        let cells = (0..widest.len()).map(|index| figures.get(index).map(cell).unwrap_or_default());
        once(first.to_owned()).chain(cells).collect()
    };
    let mut rows = vec![
        line("picture error, ns", widest, |figure| {
            figure.quantity.name.into()
        }),
        line("at most", widest, |figure| figure.quantity.rule.into()),
    ];
    rows.extend(
        formats
            .iter()
            .map(|row| line(&row.name, &row.figures, value)),
    );
    Some(markdown(rows, 1))
}

fn jitter(front_ends: &[Row]) -> Option<String> {
    let mut head = vec!["jitter, ns".to_owned(), "at most".to_owned()];
    head.extend(
        front_ends
            .first()?
            .figures
            .iter()
            .map(|figure| figure.quantity.name.to_owned()),
    );
    head.push("datasheet".into());
    let line = |row: &Row| {
        let bounded = row.figures.iter().find(|figure| figure.has_bound());
        let bound = bounded.map_or("", |figure| figure.quantity.rule);
        let mut cells = vec![phases(row), bound.to_owned()];
        cells.extend(row.figures.iter().map(value));
        cells.push(DATASHEET_JITTER_NS.to_string());
        cells
    };
    Some(markdown(
        once(head).chain(front_ends.iter().map(line)).collect(),
        2,
    ))
}

fn phases(row: &Row) -> String {
    format!(
        "{} phase{}",
        row.name,
        if row.name == "1" { "" } else { "s" }
    )
}

/// The first `labels` columns are set left, and the rest right.
fn markdown(mut rows: Vec<Vec<String>>, labels: usize) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..rows[0].len()).filter_map(width).collect();
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate();
        let cells = cells.map(|(column, (cell, &width))| match column < labels {
            true => format!("| {cell:width$} "),
            false => format!("| {cell:>width$} "),
        });
        cells.collect::<String>() + "|\n"
    };
    rows.iter().map(line).collect()
}

/// Every figure, after the name of what it is of.
pub fn all(results: &Results) -> Vec<(String, Figure)> {
    let modes = results
        .modes
        .iter()
        .map(|report| (format!("{:.1} kHz", report.mode.khz), &report.figures));
    let sources = results
        .sources
        .iter()
        .map(|row| (row.name.clone(), &row.figures));
    let jitter = results
        .jitter
        .iter()
        .map(|row| (format!("jitter with {}", phases(row)), &row.figures));
    let steps = results.steps.iter().map(|row| (phases(row), &row.figures));
    let groups = modes.chain(sources).chain(jitter).chain(steps);
    groups
        .flat_map(|(name, figures)| figures.iter().map(move |&figure| (name.clone(), figure)))
        .collect()
}

/// The line for a figure that misses its bound.
pub fn miss((of, figure): &(String, Figure)) -> String {
    let quantity = figure.quantity;
    let found = match figure.value {
        Some(_) => format!("is {} {}", value(figure), quantity.unit),
        None => "could not be measured in some trial".to_owned(),
    };
    let bound = match figure.has_bound() {
        true => format!("; the bound is {}", quantity.rule),
        false => String::new(),
    };
    format!("FAIL {of}: {} {found}{bound}", quantity.name)
}

fn value(figure: &Figure) -> String {
    let decimals = figure.quantity.decimals;
    figure
        .value
        .map_or("none".into(), |value| format!("{value:.decimals$}"))
}
