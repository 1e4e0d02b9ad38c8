//! The libraries as other languages use them.

mod c;
mod dpi;

use std::{
    env,
    path::{Path, PathBuf},
    process::Command,
};

/// Cargo puts the libraries beside the test binary.
fn library_dir() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

fn static_library() -> PathBuf {
    library_dir().join("liblm12xx_capi.a")
}

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether the command succeeded, and all that it printed.
fn outcome(command: &mut Command) -> (bool, String) {
    let output = command
        .output()
        .unwrap_or_else(|e| panic!("{command:?}: {e}"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    (output.status.success(), text)
}

fn succeed(command: &mut Command) -> String {
    let (success, text) = outcome(command);
    assert!(success, "{command:?}\n{text}");
    text
}
