//! Variants of a chip in the commands, and the habits that the crates' sources must keep.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{Folder, project};

#[test]
fn a_variant_takes_its_chips_scenarios_and_not_the_reverse() {
    let folder = Folder::new();
    let run = |named: &str, flags: &str| {
        folder.write("t.scn", format!("chip {named}\nexpect blank_o 0\n"));
        folder.lm12xx(format!("run t.scn --only model{flags}").split(' '))
    };
    for (named, flags, ran) in [
        ("lm1229", "", "lm1229"),
        ("lm1229", " --chip LM1229_fine", "lm1229-fine"),
        ("lm1229-fine", "", "lm1229-fine"),
        ("lm1229 lm1229-fine", " --chip lm1229-fine", "lm1229-fine"),
    ] {
        let passed = run(named, flags).exits(0).says("1 passed");
        passed.says(&format!("PASS {ran} t.scn"));
    }
    let refused = run("lm1229-fine", " --chip lm1229").exits(2);
    refused.says("no scenario is for that chip");
}

#[test]
fn a_variants_register_map_has_legal_names() {
    for (format, name) in [
        ("c", "#define LM1229_FINE_I2C_ADDRESS"),
        ("rdl", "addrmap lm1229_fine {"),
    ] {
        let args = ["regs", "--chip", "lm1229-fine", "--format", format];
        Folder::new().lm12xx(args).exits(0).says(name);
    }
}

fn crates() -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(project("crates")).unwrap();
    entries.map(|entry| entry.unwrap().path())
}

/// Each Rust file under a crate's `src`, with its text.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let (mut paths, mut found) = (vec![folder.join("src")], Vec::new());
    while let Some(path) = paths.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            paths.extend(entries.map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            found.push((path, text));
        }
    }
    found
}

#[test]
fn no_unit_test_lies_where_cargo_does_not_look() {
    for folder in crates() {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
        if manifest.lines().any(|line| line == "test = false") {
            for (path, text) in sources(&folder) {
                assert!(!text.contains("#[test]"), "{} never runs", path.display());
            }
        }
    }
}

/// Whether a line tests for one chip in a way that a new chip would pass in silence.
fn singles_out_a_chip(line: &str) -> bool {
    let tokens = line.replace(['(', ')', '&', '*'], "").replace("Some", "");
    let words = Vec::from_iter(tokens.split_whitespace());
    let is_chip = |word: &str| word.contains("Chip::Lm") || word.contains("Part::LM");
    let is_test = |word: &str| matches!(word, "==" | "!=");
    let compares =
        |pair: &[&str]| pair.iter().any(|it| is_chip(it)) && pair.iter().any(|it| is_test(it));
    let matches = line.contains("matches!") || line.contains("if let");
    words.windows(2).any(compares) || matches && is_chip(line)
}

#[test]
fn code_asks_what_a_chip_has_and_not_which_it_is() {
    assert!(singles_out_a_chip("if self.chip != Chip::Lm1229 {"));
    assert!(singles_out_a_chip("(chip, power) == (Part::LM1262, 16)"));
    let mut found = Vec::new();
    for (path, text) in crates().flat_map(|folder| sources(&folder)) {
        let lines = text.lines().filter(|line| singles_out_a_chip(line));
        found.extend(lines.map(|line| format!("{}: {}", path.display(), line.trim())));
    }
    assert!(
        found.is_empty(),
        "ask `has`, or match on every chip:\n{}",
        found.join("\n")
    );
}

#[test]
fn init_knows_a_variant_by_one_port_or_by_its_list() {
    let ports = lm12xx_verilator::TopPort::of(lm12xx_model::Part::LM1229).into_iter();
    let ports =
        ports.map(|it| format!("{} [{}:0] {}", it.direction, it.width.unwrap() - 1, it.name));
    let ports = Vec::from_iter(ports).join(", ");
    for (list, third, chip) in [
        ("own.f", "hflyback_fine_i", "lm1229-fine"),
        ("lm1229_fine.f", "c", "lm1229-fine"),
        ("own.f", "c", "lm1229"),
    ] {
        let folder = Folder::new();
        let more = format!("input [5:0] a, output [5:0] b, input [5:0] {third}");
        folder.write("own.v", format!("module own({ports}, {more}); endmodule\n"));
        let ran = folder.write(list, "own.v").lm12xx(["init", list]).exits(0);
        ran.says(&format!("chip = \"{chip}\""));
    }
}
