//! The shipped RTL, built into the binary so that it works outside the checkout.

use std::fs;
use std::path::Path;

use include_dir::{Dir, include_dir};
use lm12xx_verilator::Source;

static RTL: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/rtl");

/// The built-in RTL.
pub fn rtl() -> Source {
    let files = RTL
        .files()
        .map(|file| (file.path().display().to_string(), file.contents().to_vec()));
    Source::Memory(files.collect())
}

/// Whether the working folder has an `rtl/` with an edited copy of a built-in file.
pub fn is_edited_nearby() -> bool {
    RTL.files().any(|file| {
        fs::read(Path::new("rtl").join(file.path())).is_ok_and(|found| found != file.contents())
    })
}
