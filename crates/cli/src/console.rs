//! Printing that does not panic on a closed pipe or a full disk, and words that a shell reads back.

use std::borrow::Cow;
use std::path::Path;

/// Prints a line on standard output, and gives an error if it cannot.
macro_rules! say {
    ($($line:tt)*) => {{
        use std::io::Write as _;
        let written = writeln!(std::io::stdout().lock(), $($line)*);
        anyhow::Context::context(written, "cannot write to standard output")
    }};
}

/// Prints a line on standard error, if it can.
macro_rules! note {
    ($($line:tt)*) => {{
        use std::io::Write as _;
        _ = writeln!(std::io::stderr().lock(), $($line)*);
    }};
}

pub(crate) use {note, say};

/// `text` as one word of a shell command.
pub fn shell_word(text: &str) -> String {
    shlex::try_quote(text).map_or_else(|_| "''".into(), Cow::into_owned)
}

/// `path` as one word of a shell command, never taken for a flag.
pub fn shell_path(path: &Path) -> String {
    let text = path.to_string_lossy();
    let prefix = if text.starts_with('-') { "./" } else { "" };
    shell_word(&format!("{prefix}{text}"))
}
