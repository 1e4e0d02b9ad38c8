//! The usual ways to check each cycle: cocotb, and a Verilog bench under Icarus.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::stimulus::Stimulus;
use crate::table::{Figure, Figures, rate};
use crate::{LM12XX, project, succeed};

pub fn measure(stimulus: &Stimulus, folder: &Path, figures: &mut Figures) {
    let chip = stimulus.scenario.chip;
    println!("Timing Icarus and cocotb on the {chip}");
    let command = |program: &str, arguments: &str| {
        let mut command = Command::new(program);
        command.current_dir(folder).args(arguments.split(' '));
        command
    };
    // The whole stimulus would take cocotb minutes.
    let text = fs::read_to_string(&stimulus.path).expect("the stimulus");
    let short = text.replace("repeat 100", "repeat 10");
    fs::write(folder.join("short.scn"), short).expect("a scenario");
    let exported = succeed(&mut command(
        LM12XX,
        "vectors short.scn --out short.vec --json",
    ));
    let json: serde_json::Value = serde_json::from_slice(&exported.stdout).expect("JSON");
    let cycles = json["cycles"].as_u64().expect("a count of cycles");

    let list = fs::read_to_string(project(&format!("rtl/{chip}.f"))).expect("a file list");
    succeed(
        command("iverilog", &format!("-o icarus -s {chip}_bench"))
            .arg(project("testbench/verilog/vector_player.v"))
            .arg(project(&format!("testbench/verilog/{chip}_bench.v")))
            .args(list.lines().map(|name| project("rtl").join(name))),
    );
    let start = Instant::now();
    let played = succeed(&mut command("vvp", "-n icarus +vectors=short.vec"));
    figures.add(Figure::Icarus, rate(cycles, start.elapsed()));
    assert!(String::from_utf8_lossy(&played.stdout).contains("PASS"));

    succeed(
        command("python", "-B")
            .arg(project("testbench/cocotb/launch.py"))
            .args([chip.name(), "--vectors", "short.vec"])
            .args(["--simulator", "verilator", "--build", "cocotb"]),
    );
    // Its report has the test's time without the build's.
    let report = fs::read_to_string(folder.join("cocotb/results.xml")).expect("cocotb's report");
    let seconds = report
        .split(" time=\"")
        .nth(1)
        .and_then(|rest| rest.split('"').next());
    let seconds = seconds
        .and_then(|seconds| seconds.parse().ok())
        .expect("a time");
    figures.add(
        Figure::Cocotb,
        rate(cycles, Duration::from_secs_f64(seconds)),
    );
}
