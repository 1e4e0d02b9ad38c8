//! `lm12xx merge`: the results of every shard, as one run.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lm12xx_bench::text;
use lm12xx_regress::{Merger, Results};

use super::summary::Outputs;
use crate::recorder::refuse_to_overwrite;
use crate::report::{self, Verdict};

const MAX_FILE_MIB: u32 = 64;
/// A download of CI artifacts puts each shard in a folder of its own.
const MAX_DEPTH: usize = 3;

const EXAMPLES: &str = "\
Example:
  lm12xx regress --shard 1/2 --out results
  lm12xx regress --shard 2/2 --out results
  lm12xx merge results --junit junit.xml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The results of each shard, or folders that hold results-I-of-N.json files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the merged results.json into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Result<Verdict> {
    report::with_json_errors(args.json, || merge(args))
}

fn merge(args: &Args) -> Result<Verdict> {
    let mut files = Vec::new();
    for path in &args.files {
        let before = files.len();
        match path.is_dir() {
            true => find(path, 0, &mut files)?,
            false => files.push(path.clone()),
        }
        let name = path.display();
        ensure!(files.len() > before, "{name} holds no results-I-of-N.json");
    }
    let merged = args.out.as_ref().map(|folder| folder.join("results.json"));
    let mut merger = Merger::default();
    for file in &files {
        for output in merged.iter().chain(&args.junit) {
            refuse_to_overwrite(output, file)?;
        }
        let name = file.display().to_string();
        merger.add(name.clone(), read(file).context(name)?)?;
    }
    let results = merger.finish()?;
    let how = format!(", merged from {} shards", files.len());
    Outputs::open(merged, args.junit.clone(), args.json)?.finish(&results, &how, Ok(()))
}

fn find(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<()> {
    let list = || -> std::io::Result<Vec<_>> {
        fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect()
    };
    let mut paths = list().with_context(|| format!("cannot read {}", folder.display()))?;
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if name.starts_with("results-") && name.contains("-of-") && name.ends_with(".json") {
            files.push(path);
        } else if path.is_dir() && depth < MAX_DEPTH {
            find(&path, depth + 1, files)?;
        }
    }
    Ok(())
}

fn read(path: &Path) -> Result<Results> {
    let bytes = text::read_limited(path, MAX_FILE_MIB)?;
    Ok(Results::from_json(&text::decode(&bytes)?)?)
}
