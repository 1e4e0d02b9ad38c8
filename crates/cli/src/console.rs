//! Printing that does not panic on a closed pipe or a full disk, and words that a shell reads back.

use std::borrow::Cow;
use std::path::Path;

/// Prints a line on standard output, and gives an error if it cannot. A closed pipe is none: the
/// command goes on, so that its files and its exit status are still those of the whole run.
macro_rules! say {
    ($($line:tt)*) => {{
        use std::io::Write as _;
        let written = writeln!(std::io::stdout().lock(), $($line)*);
        let written = written.or_else(|error| match error.kind() {
            std::io::ErrorKind::BrokenPipe => Ok(()),
            _ => Err(error),
        });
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

/// A space, a flag and its value. A value that starts with a dash must be joined to its flag.
pub fn shell_flag(name: &str, value: &str) -> String {
    let joint = if value.starts_with('-') { '=' } else { ' ' };
    format!(" --{name}{joint}{}", shell_word(value))
}

/// `path` as one word of a shell command, never taken for a flag.
pub fn shell_path(path: &Path) -> String {
    let text = path.to_string_lossy();
    let prefix = if text.starts_with('-') { "./" } else { "" };
    shell_word(&format!("{prefix}{text}"))
}
