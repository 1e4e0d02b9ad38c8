//! The scopes and variables that a file declares.

use crate::error::{Result, refuse};

const MAX_DEPTH: usize = 256;
const MAX_NAMES: usize = 10_000_000;
const MAX_NAME_BYTES: usize = 4096;

pub(crate) struct Variable {
    /// An index of [`Hierarchy::path`]; 0 is outside every scope.
    pub scope: usize,
    /// Without the bit range.
    pub name: String,
    /// The indices of the leftmost and the rightmost bit, if they are declared.
    pub range: Option<(i32, i32)>,
    /// 0 for a real number or a string.
    pub width: u32,
    /// Which values it has. Variables on one net may share them.
    pub signal: usize,
}

impl Variable {
    /// How far from the right the bit of that index is.
    pub fn place_of(&self, index: i32) -> Option<u32> {
        let (left, right) = self.range.unwrap_or((i32::MAX, 0));
        let place = index.abs_diff(right);
        ((left.min(right)..=left.max(right)).contains(&index) && place < self.width)
            .then_some(place)
    }
}

#[derive(Default)]
pub(crate) struct Hierarchy {
    /// The parent and the name of scopes 1 and up.
    scopes: Vec<(usize, String)>,
    /// Some writers open a scope again for each of its variables.
    known: std::collections::HashMap<(usize, String), usize>,
    open: usize,
    pub variables: Vec<Variable>,
}

impl Hierarchy {
    pub fn enter(&mut self, name: String) -> Result {
        self.has_room(&name)?;
        if self.ancestry(self.open).count() >= MAX_DEPTH {
            refuse!("scopes are nested deeper than the limit of {MAX_DEPTH}");
        }
        let entry = self.known.entry((self.open, name));
        self.open = *entry.or_insert_with_key(|scope| {
            self.scopes.push(scope.clone());
            self.scopes.len()
        });
        Ok(())
    }

    pub fn leave(&mut self) {
        let parent = self.ancestry(self.open).nth(1);
        self.open = parent.unwrap_or(0);
    }

    /// Declares a variable of a simulator, whose name may end in `[7:0]` or `[3]`.
    pub fn declare(&mut self, name: &str, width: u32, signal: usize) -> Result {
        let (name, range) = split_range(name.trim_start_matches('\\'));
        self.add(name, range, width, signal)
    }

    /// Declares a logic analyser's channel.
    pub fn channel(&mut self, name: &str, signal: usize) -> Result {
        self.add(name, None, 1, signal)
    }

    fn add(&mut self, name: &str, range: Option<(i32, i32)>, width: u32, signal: usize) -> Result {
        self.has_room(name)?;
        self.variables.push(Variable {
            scope: self.open,
            name: name.into(),
            range,
            width,
            signal,
        });
        Ok(())
    }

    fn has_room(&self, name: &str) -> Result {
        if self.variables.len() + self.scopes.len() >= MAX_NAMES {
            refuse!("there are more signals and scopes than the limit of {MAX_NAMES}");
        }
        if name.len() > MAX_NAME_BYTES {
            refuse!("a name is longer than the limit of {MAX_NAME_BYTES} bytes");
        }
        Ok(())
    }

    /// A scope, then those round it.
    pub fn ancestry(&self, scope: usize) -> impl Iterator<Item = usize> {
        let inside = |scope: usize| Some(scope).filter(|&scope| scope > 0);
        std::iter::successors(inside(scope), move |scope| inside(self.scopes[scope - 1].0))
    }

    /// A scope's full name.
    pub fn path(&self, scope: usize) -> String {
        let mut names: Vec<_> = self.ancestry(scope).map(|at| self.name(at)).collect();
        names.reverse();
        names.join(".")
    }

    fn name(&self, scope: usize) -> &str {
        &self.scopes[scope - 1].1
    }

    /// Whether `wanted` is the end of `scope`'s full name followed by `leaf`, in any letter case.
    pub fn ends_with(&self, scope: usize, leaf: Option<&str>, wanted: &str) -> bool {
        let names = self.ancestry(scope).map(|at| self.name(at));
        let mut rest = wanted.trim_start_matches('/').as_bytes();
        for name in leaf.into_iter().chain(names).map(str::as_bytes) {
            let shared = name.len().min(rest.len());
            let (name_head, name_tail) = name.split_at(name.len() - shared);
            let (head, tail) = rest.split_at(rest.len() - shared);
            match (name_tail.eq_ignore_ascii_case(tail), name_head, head) {
                (true, [] | [.., b'.' | b'/'], []) => return true,
                (true, [], [before @ .., b'.' | b'/']) => rest = before,
                _ => return false,
            }
        }
        false
    }

    pub fn full_name(&self, variable: &Variable) -> String {
        let (path, name) = (self.path(variable.scope), &variable.name);
        let dot = if path.is_empty() { "" } else { "." };
        match variable.range {
            None => format!("{path}{dot}{name}"),
            Some((left, right)) if left == right => format!("{path}{dot}{name}[{left}]"),
            Some((left, right)) => format!("{path}{dot}{name}[{left}:{right}]"),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        let variables = self.variables.iter();
        variables.map(|variable| self.full_name(variable))
    }
}

/// Splits `data [7:0]` or `data[3]` into the name and the two indices.
pub(crate) fn split_range(text: &str) -> (&str, Option<(i32, i32)>) {
    let split = || {
        let (name, inside) = text.strip_suffix(']')?.rsplit_once('[')?;
        let (left, right) = inside.split_once(':').unwrap_or((inside, inside));
        let range = (left.trim().parse().ok()?, right.trim().parse().ok()?);
        Some((name.trim_end(), Some(range)))
    };
    split().unwrap_or((text, None))
}

/// The runs of letters in a name such as `i2c0_scl` or `timeUs`, in small letters.
pub(crate) fn words(name: &str) -> Vec<String> {
    let letters = Vec::from_iter(name.chars());
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        // A capital at the end, as in `uS`, begins no word.
        let goes_on = letters.get(at + 1).is_some_and(|it| it.is_alphabetic());
        if at > 0 && letters[at - 1].is_lowercase() && letter.is_uppercase() && goes_on {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    let spaced = spaced.to_lowercase().replace("i2c", " ");
    let words = spaced.split(|c: char| !c.is_alphabetic());
    words
        .filter(|it| !it.is_empty())
        .map(String::from)
        .collect()
}
