//! The one error of this crate: a file, a line and a cause.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use lm12xx_bench::text;

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Why a capture or a dump cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The file.
    pub path: Option<PathBuf>,
    /// The line at fault, from 1, in a text file.
    pub line: Option<u64>,
    /// What is wrong.
    pub cause: String,
}

impl Error {
    pub(crate) fn new(cause: impl ToString) -> Self {
        Self {
            path: None,
            line: None,
            cause: cause.to_string(),
        }
    }

    pub(crate) fn at(mut self, line: u64) -> Self {
        self.line.get_or_insert(line);
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.path = Some(path.to_owned());
        self
    }
}

/// Returns an [`Error`] with a formatted cause.
macro_rules! refuse {
    ($($cause:tt)*) => {
        return Err($crate::Error::new(format!($($cause)*)))
    };
}
pub(crate) use refuse;

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::write_place(f, self.path.as_deref(), self.line)?;
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// Bytes from a file as text that is safe to print.
pub(crate) fn printable(bytes: &[u8]) -> String {
    let text = str::from_utf8(bytes).map_or_else(
        |_| encoding_rs::WINDOWS_1252.decode(bytes).0,
        std::borrow::Cow::from,
    );
    text.replace(char::is_control, "\u{FFFD}")
}

/// The start of a word from a file, in quotes.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    let text = printable(bytes);
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// Names for a message, one a line, cut short if there are very many.
pub(crate) fn listed(mut names: impl Iterator<Item = String>) -> String {
    let shown = names.by_ref().take(200);
    let list: String = shown.map(|name| format!("\n  {name}")).collect();
    list + if names.next().is_some() {
        "\n  ..."
    } else {
        ""
    }
}
