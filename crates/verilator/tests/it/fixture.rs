//! Small LM1269 tops, and the means to build them.

use std::path::{Path, PathBuf};

use lm12xx_verilator::Options;

pub fn shipped() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../rtl")
}

/// A cache that the tests share, so that Verilator's runtime is compiled once.
pub fn options() -> Options {
    let mut options = Options::default();
    options.cache = Some(Path::new(env!("CARGO_TARGET_TMPDIR")).join("the cache кэш 缓存"));
    options
}
