//! From a source to a library in the cache, doing as little as the cache allows.

use std::path::PathBuf;

use lm12xx_model::Chip;
use serde::{Deserialize, Serialize};

use crate::{
    Error, Options, Source,
    aliases::Aliases,
    cache::{self, Cache},
    compile, ports,
    schedule::Generated,
    source,
    tools::Tools,
    verilate::{self, Job},
    watch::Snapshot,
};

/// How a request was last answered, and on which files that rested.
#[derive(Serialize, Deserialize)]
struct Record {
    library: String,
    fingerprint: String,
    aliases: Aliases,
    files: Snapshot,
}

/// Returns the library's path, the design's fingerprint, and the aliases that its messages use.
pub(crate) fn build(
    chip: Chip,
    source: &Source,
    options: &Options,
) -> Result<(PathBuf, String, Aliases), Error> {
    let (design, contents) = match source {
        Source::Path(path) => (Some(source::read(path, chip)?), &[][..]),
        Source::Memory(files) => (None, &files[..]),
    };
    let tools = Tools::find()?;
    let cache = Cache::open(options.cache.as_deref())?;
    let coverage = options.coverage.is_some();

    let own = (
        env!("CARGO_PKG_VERSION"),
        verilate::FLAGS,
        compile::FLAGS,
        compile::SHIM,
    );
    let request = (
        chip,
        coverage,
        &design,
        tools.identity(),
        ports::tables(chip),
    );
    let request = format!("{own:?} {request:?}");
    let contents = contents
        .iter()
        .flat_map(|(name, bytes)| [name.as_bytes(), bytes]);
    let key = cache::key(contents.chain([request.as_bytes()]));
    let name = format!("{key}.json");

    let last = || serde_json::from_slice::<Record>(&cache.get(&name)?).ok();
    let holds = |record: &Record| record.files.is_current() && cache.get(&record.library).is_some();
    let answer = |record: Record| {
        Ok((
            cache.path(&record.library),
            record.fingerprint,
            record.aliases,
        ))
    };
    if let Some(record) = last().filter(holds) {
        return answer(record);
    }
    let _lock = cache.lock("request", &key);
    let known = match last() {
        Some(record) if holds(&record) => return answer(record),
        Some(record) => record.files.sources().collect(),
        None => Default::default(),
    };

    let work = cache.work()?;
    let unpacked = work.path().join("rtl");
    if let Source::Memory(files) = source {
        source::unpack(files, &unpacked)?;
    }
    let design = design.map_or_else(|| source::read(&unpacked, chip), Ok)?;
    design.check(chip)?;
    let job = Job {
        chip,
        coverage,
        tools: &tools,
        runtime: &tools.runtime_folder()?,
        work: work.path(),
    };
    let (files, aliases) = job.verilate(&design, known, &unpacked)?;
    let code = Generated::read(job.work)?;
    ports::check(chip, code.text("Vcore.h"))?;
    let library = job.compile(&code, &cache, || {
        if let Some(on_build) = options.on_build {
            on_build(&format!("compiling {chip}_core with Verilator"));
        }
    })?;

    let record = Record {
        library,
        fingerprint: code.fingerprint(),
        aliases,
        files,
    };
    let json = serde_json::to_vec(&record).expect("a record has only lists and strings");
    cache.put(&name, &json)?;
    cache.trim();
    answer(record)
}
