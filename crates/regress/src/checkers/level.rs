//! The three-valued logic that the checkers reason in.

/// A level, or `None` where the specification allows either.
pub(super) type Level = Option<bool>;

pub(super) fn any<const N: usize>(levels: [Level; N]) -> Level {
    match levels.contains(&Some(true)) {
        true => Some(true),
        false => (!levels.contains(&None)).then_some(false),
    }
}

pub(super) fn both(a: Level, b: Level) -> Level {
    not(any([not(a), not(b)]))
}

pub(super) fn not(level: Level) -> Level {
    level.map(|level| !level)
}
