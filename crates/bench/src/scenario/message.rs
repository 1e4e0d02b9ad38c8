//! The parts of the parser's error messages.

/// A value, or the cause of the error; the caller adds file and line.
pub(super) type Parsed<T> = Result<T, String>;

/// A user's word for a message: short, and with control characters escaped.
pub(super) fn quoted(word: &str) -> String {
    let shown: String = word.chars().take(40).collect();
    let cut = if shown.len() < word.len() { "…" } else { "" };
    format!(
        "`{}{cut}`",
        shown.escape_debug().to_string().replace("\\'", "'")
    )
}

/// A message for a name that is none of `known`, with the nearest one if it is close.
pub(super) fn unknown<'a>(what: &str, word: &str, known: impl Iterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.collect();
    let short: String = word.to_lowercase().chars().take(40).collect();
    let distance = |name: &str| strsim::osa_distance(&name.to_lowercase(), &short);
    let nearest = known.iter().min_by_key(|name| distance(name));
    match nearest.filter(|name| distance(name) <= 2.min(name.len() / 2)) {
        Some(name) => format!("unknown {what} {}: did you mean `{name}`?", quoted(word)),
        None => format!(
            "unknown {what} {}: use one of {}",
            quoted(word),
            known.join(", ")
        ),
    }
}
