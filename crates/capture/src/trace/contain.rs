//! Turns the panic of another crate's reader on a damaged file into an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::error::{Error, Result};

thread_local! {
    static CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `read`, which reads a file of that `format`. Panics elsewhere are reported as before.
pub(super) fn contain<T>(format: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !CONTAINED.get() {
                report(panic);
            }
        }));
    });
    let outer = CONTAINED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    CONTAINED.set(outer);
    result.unwrap_or_else(|_| Err(damaged(format, "its contents contradict each other")))
}

pub(super) fn damaged(format: &str, cause: impl std::fmt::Display) -> Error {
    let cause = crate::error::printable(cause.to_string().as_bytes());
    Error::new(format!("the {format} file is damaged: {cause}"))
}
