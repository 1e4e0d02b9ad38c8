//! Small LM1269 tops, and the means to build them.

use std::{
    fs,
    path::{Path, PathBuf},
};

use lm12xx_model::{Chip, Core, Inputs};
use lm12xx_verilator::{Error, Library, Options, Source};
use tempfile::TempDir;

pub const CHIP: Chip = Chip::Lm1269;

pub fn shipped() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../rtl")
}

/// A cache that the tests share, so that Verilator's runtime is compiled once.
pub fn options() -> Options {
    let mut options = Options::default();
    options.cache = Some(Path::new(env!("CARGO_TARGET_TMPDIR")).join("the cache кэш 缓存"));
    options
}

/// A top with the right ports, all on line 1, and `body` from line 2. Outputs that `body` does
/// not name are 0.
pub fn top(body: &str) -> String {
    let mut text = format!("module {CHIP}_core (input clk_i");
    for pin in CHIP.inputs() {
        text += &format!(", input {}", pin.name());
    }
    for port in CHIP.outputs() {
        text += &format!(", output logic [{}:0] {}", port.width - 1, port.name);
    }
    text += &format!(");\n{body}\n");
    for port in CHIP.outputs().iter().filter(|p| !body.contains(p.name)) {
        text += &format!("assign {} = 0;\n", port.name);
    }
    text + "endmodule\n"
}

pub fn in_memory(body: &str) -> Source {
    let files = [("lm1269.f", "top.v".to_owned()), ("top.v", top(body))];
    Source::Memory(files.map(|(name, text)| (name.into(), text.into())).into())
}

pub fn build_with(body: &str, plusargs: &[&str]) -> Library {
    let mut options = options();
    options.plusargs = plusargs.iter().map(|&text| text.into()).collect();
    Library::build(CHIP, &in_memory(body), &options).unwrap_or_else(|error| panic!("{error}"))
}

pub fn port(core: &impl Core, name: &str) -> u8 {
    core.outputs().get(CHIP.output(name).unwrap())
}

/// What the design at `path` drives on `dac1_o`.
pub fn dac1(path: &Path) -> Result<u8, Error> {
    let library = Library::build(CHIP, &Source::Path(path.into()), &options())?;
    let mut rtl = library.instantiate(0);
    rtl.run(Inputs::IDLE, 1);
    Ok(port(&rtl, "dac1_o"))
}

/// A user's folder, with a name that tools tend to choke on.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::with_prefix("my rtl 'é' $HOME \"设计\" ").unwrap())
    }

    /// Newer versions of Verilator refuse a double quote in the path of an include that they find
    /// beside its source.
    pub fn without_double_quotes() -> Self {
        Self(TempDir::with_prefix("my rtl 'é' $HOME 设计 ").unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }
}

#[track_caller]
pub fn assert_has(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
