use std::{env, fs, process::Command};

use crate::{in_crate, outcome, static_library, succeed};

#[test]
#[ignore = "a campaign of the sign-off"]
fn the_checkers_pass_the_good_cores_and_catch_planted_bugs() {
    let dir = tempfile::tempdir().unwrap();
    let program = env::var_os("LM12XX_VERILATOR").filter(|name| !name.is_empty());
    let mut verilator = Command::new(program.unwrap_or("verilator".into()));
    // The manual's own flags must do for a bench with a `timescale.
    let manual = fs::read_to_string(in_crate("../../docs/reference/embedding.md")).unwrap();
    let flags = manual
        .lines()
        .find_map(|line| line.strip_prefix("verilator "));
    let (flags, _) = flags.unwrap().split_once(" my_bench ").unwrap();
    verilator.args(flags.split(' '));
    verilator.args(["bench", "-Wall", "-Wno-MODDUP"]);
    // The run is short, so the quickest build is the quickest test.
    verilator.args([
        "-MAKEFLAGS",
        "OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0",
    ]);
    for list in [
        "rtl/lm1262.f",
        "rtl/lm1269.f",
        "rtl/lm1229.f",
        "rtl/lm1229_fine.f",
        "testbench/dpi/checkers.f",
    ] {
        verilator.arg("-F").arg(in_crate("../..").join(list));
    }
    verilator.arg(in_crate("../../testbench/dpi/bench.sv"));
    succeed(verilator.arg(static_library()).current_dir(&dir));

    // lm12xx.h goes with the header that Verilator has just made, in either order.
    let root = succeed(Command::new(verilator.get_program()).args(["--getenv", "VERILATOR_ROOT"]));
    let headers = [in_crate("include/lm12xx.h"), "obj_dir/Vbench__Dpi.h".into()];
    for [first, second] in [[0, 1], [1, 0]] {
        let mut compiler = Command::new("c++");
        compiler.arg("-I").arg(in_crate("include"));
        compiler.args([
            "-fsyntax-only",
            &format!("-I{}/include/vltstd", root.trim()),
        ]);
        compiler
            .arg("-include")
            .arg(&headers[first])
            .arg("-include")
            .arg(&headers[second]);
        succeed(
            compiler
                .arg("-xc++")
                .arg(in_crate("tests/it/user.c"))
                .current_dir(&dir),
        );
    }

    let bench = || Command::new(dir.path().join("obj_dir/Vbench"));
    let text = succeed(&mut bench());
    for (chip, cores) in [
        ("lm1262", 1),
        ("lm1269", 3),
        ("lm1229", 1),
        ("lm1229-fine", 1),
    ] {
        assert_eq!(
            text.matches(&format!("PASS {chip}:")).count(),
            cores,
            "{text}"
        );
    }
    for (bug, message) in [
        ("+swap", "FAIL lm1269: blue_gain_o differs"),
        (
            "+glitch",
            "FAIL lm1269: power_save_o differs at cycle 1234: model 0x00, rtl 0x01",
        ),
        ("+no_reset", "nothing was checked"),
    ] {
        let (success, text) = outcome(bench().arg(bug));
        assert!(!success && text.contains(message), "{bug}: {text}");
    }
}
