//! Compiles Verilator's output and the shim into a library.

use std::{fs, path::Path, process::Command, thread};

use lm12xx_model::CLOCK_HZ;

use crate::{
    Error,
    cache::{self, Cache},
    ports, tools,
    verilate::{Job, OUTPUT},
};

pub(crate) const SHIM: [(&str, &str); 3] = [
    ("prelude.h", include_str!("../shim/prelude.h")),
    ("runtime.cpp", include_str!("../shim/runtime.cpp")),
    ("shim.cpp", include_str!("../shim/shim.cpp")),
];

#[rustfmt::skip]
pub(crate) const FLAGS: &[&str] = &[
    "-std=gnu++17", "-w", "-pipe", "-pthread", "-fPIC",
    // Each library keeps its runtime to itself, and calls within it are direct.
    "-fvisibility=hidden", "-fvisibility-inlines-hidden", "-fno-semantic-interposition",
    "-ffunction-sections", "-fdata-sections", "-fno-stack-protector",
];

const LINK_FLAGS: &[&str] = &["-shared", "-s", "-Wl,-Bsymbolic,--gc-sections,-z,defs"];

/// Bytes of generated C++ beyond which full optimisation takes longer than it is likely to save.
const LARGE: usize = 600_000;

/// What Verilator made: file names and their text, sorted.
pub(crate) struct Generated(Vec<(String, String)>);

impl Generated {
    pub fn read(work: &Path) -> Result<Self, Error> {
        let folder = work.join(OUTPUT);
        let read = || {
            let mut files = Vec::new();
            for entry in fs::read_dir(&folder)? {
                let name = entry?.file_name().to_string_lossy().into_owned();
                if name.ends_with(".cpp") || name.ends_with(".h") {
                    let text = String::from_utf8_lossy(&fs::read(folder.join(&name))?).into_owned();
                    files.push((name, text));
                }
            }
            files.sort();
            Ok(Self(files))
        };
        read().map_err(Error::cache(&folder))
    }

    pub fn text(&self, name: &str) -> &str {
        let file = self.0.iter().find(|(known, _)| known == name);
        file.map_or("", |(_, text)| text)
    }

    pub fn fingerprint(&self) -> String {
        cache::key(self.0.iter().map(|(_, text)| text))
    }

    fn contains(&self, code: &str) -> bool {
        self.0.iter().any(|(_, text)| text.contains(code))
    }

    /// Whether the shim may call the scheduler itself: `eval()` makes the calls that it knows, and
    /// has no objects to collect.
    fn allows_direct_calls(&self) -> bool {
        let calls: Vec<&str> = (self.text("Vcore.cpp").lines())
            .filter_map(|line| line.trim().strip_prefix("Vcore___024root___eval"))
            .filter_map(|call| call.strip_suffix("(&(vlSymsp->TOP));"))
            .filter(|&call| call != "_debug_assertions" && call != "_final")
            .collect();
        calls == ["_static", "_initial", "_settle", ""] && !self.contains("VL_NEW(")
    }
}

impl Job<'_> {
    /// Puts the library into the cache unless it is there, and returns its name.
    pub fn compile(
        &self,
        code: &Generated,
        cache: &Cache,
        on_start: impl FnOnce(),
    ) -> Result<String, Error> {
        let large = code.0.iter().map(|(_, text)| text.len()).sum::<usize>() > LARGE;
        let design = self.design_header(code, large);
        let mut command = self.command(if large { "-O1" } else { "-O2" });
        command.args(&self.tools.optimisation);
        command.args(["-c", "shim.cpp", "-o", "design.o"]);

        let runtime_key = self.runtime_key()?;
        let settings = format!("{runtime_key} {:?} {LINK_FLAGS:?}", command.get_args());
        let texts = code.0.iter().map(|(_, text)| text);
        let name = cache::key(texts.chain([&settings, &design])) + ".so";
        if cache.get(&name).is_some() {
            return Ok(name);
        }

        on_start();
        for (name, text) in SHIM.into_iter().chain([("design.h", design.as_str())]) {
            fs::write(self.work.join(name), text).map_err(Error::cache(self.work))?;
        }
        let (compiled, runtime) = thread::scope(|scope| {
            let runtime = scope.spawn(|| self.provide_runtime(&runtime_key, cache));
            (tools::run(&mut command), runtime.join())
        });
        runtime.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        compiled.map_err(Error::Compiler)?;

        // The design goes first, so that its optimised copies of inline functions are kept.
        let mut link = self.command("-O0");
        link.args(LINK_FLAGS).args(&self.tools.optimisation);
        link.args(["design.o", "runtime.o", "-o", "core.so"]);
        tools::run(&mut link).map_err(Error::Compiler)?;
        cache.put(&name, &self.product("core.so")?)?;
        Ok(name)
    }

    /// One translation unit, so that Verilator's headers are parsed once and its scheduler can be
    /// inlined.
    fn design_header(&self, code: &Generated, large: bool) -> String {
        let mut header = ports::tables(self.chip);
        for (name, value) in [
            ("CLOCK_HZ", CLOCK_HZ),
            ("DIRECT", code.allows_direct_calls().into()),
            ("LARGE", large.into()),
        ] {
            header += &format!("#define LM12XX_{name} {value}\n");
        }
        for (name, _) in code.0.iter().filter(|(name, _)| name.ends_with(".cpp")) {
            header += &format!("#include \"{OUTPUT}/{name}\"\n");
        }
        header
    }

    fn command(&self, level: &str) -> Command {
        let mut command = self.tools.compiler();
        command.current_dir(self.work).args(FLAGS).arg(level);
        command.arg(format!("-DVM_COVERAGE={}", u8::from(self.coverage)));
        command.arg("-I").arg(self.runtime);
        command.arg("-I").arg(self.runtime.join("vltstd"));
        command
    }

    fn runtime_command(&self) -> Command {
        // The runtime is off the hot path, and optimising it would slow the first build.
        let mut command = self.command("-O0");
        command.args(["-c", "runtime.cpp", "-o", "runtime.o"]);
        command
    }

    /// Covers the versions of both tools, and the whole shim.
    fn runtime_key(&self) -> Result<String, Error> {
        let version = tools::run(self.tools.compiler().arg("--version"));
        let version = version.map_err(Error::NoCompiler)?;
        let settings = format!("{version} {:?} {SHIM:?}", self.runtime_command().get_args());
        let mut parts = vec![settings.into_bytes()];
        for name in ["verilated_config.h", "verilated.h", "verilated.cpp"] {
            let path = self.runtime.join(name);
            parts.push(fs::read(&path).map_err(|error| Error::file(&path, error))?);
        }
        Ok(cache::key(parts))
    }

    /// Leaves `runtime.o` in the build folder.
    fn provide_runtime(&self, key: &str, cache: &Cache) -> Result<(), Error> {
        let name = format!("{key}.o");
        let _lock = cache.lock("runtime", key);
        if let Some(object) = cache.get(&name) {
            return fs::write(self.work.join("runtime.o"), object).map_err(Error::cache(self.work));
        }
        tools::run(&mut self.runtime_command()).map_err(Error::Compiler)?;
        cache.put(&name, &self.product("runtime.o")?)
    }

    fn product(&self, name: &str) -> Result<Vec<u8>, Error> {
        let path = self.work.join(name);
        fs::read(&path).map_err(Error::cache(&path))
    }
}
