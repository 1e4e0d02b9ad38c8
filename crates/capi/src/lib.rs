//! C interface to the golden model. `include/lm12xx.h` is its reference.
#![warn(missing_docs)]

mod dpi;
mod exports;
mod instance;

pub use exports::*;
pub use instance::Instance;
