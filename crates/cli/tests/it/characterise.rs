//! `lm12xx characterise`.

use std::fs;

use lm12xx_model::Chip;

use crate::common::{Folder, project};

const QUICK: [&str; 4] = ["characterise", "--mode=48", "--phases=1", "--table=modes"];

#[test]
fn the_docs_show_what_is_measured_today() {
    let folder = Folder::new();
    let measure = |flags: [&str; 2]| {
        let args = ["characterise", "--only=model"].into_iter().chain(flags);
        folder.lm12xx(args).exits(0).stdout
    };
    let printed = measure(["--plot", "lock.svg"])
        + &measure(["--chip=lm1229-fine", "--table=sources,jitter"]);
    let page = fs::read_to_string(project("docs/evidence/deflection.md")).unwrap();
    let (figures, _) = page.split_once("## Method").unwrap();
    let rows = Vec::from_iter(figures.lines().filter(|line| line.starts_with('|')));
    assert!(rows.len() > 30);
    for row in rows {
        assert!(
            printed.contains(row),
            "docs/evidence/deflection.md has\n{row}\nbut today's are\n{printed}"
        );
    }
    let shipped = fs::read_to_string(project("docs/images/lock.svg")).unwrap();
    assert!(
        folder.read("lock.svg") == shipped,
        "run `lm12xx characterise --plot docs/images/lock.svg`"
    );
}

#[test]
fn json_has_each_figure_with_its_bound() {
    let json = Folder::new()
        .lm12xx(QUICK.iter().chain(&["--only", "model", "--json"]))
        .exits(0)
        .json();
    assert_eq!(json["verdict"], "pass");
    assert!(json["cycles"].as_u64().unwrap() > 0);
    let figures = &json["modes"][0]["figures"];
    assert_eq!(figures["free_run_khz"]["value"], 48.0);
    assert_eq!(
        (&figures["lock_lines"]["max"], &figures["lock_lines"]["met"]),
        (&200.0.into(), &true.into())
    );
    assert!(figures["lock_lines"]["min"].is_null());
}

#[test]
fn the_fine_core_reaches_the_datasheets_jitter() {
    let args = [
        "characterise",
        "--chip=lm1229-fine",
        "--table=jitter",
        "--only=model",
        "--json",
    ];
    let json = Folder::new().lm12xx(args).exits(0).json();
    for (row, phases, key) in [(1, 16, "rms_ns"), (2, 64, "peak_to_peak_ns")] {
        let (row, figure) = (&json["jitter"][row], &json["jitter"][row]["figures"][key]);
        assert_eq!(
            (&row["front_end_phases"], &figure["max"]),
            (&phases.into(), &1.8.into())
        );
        assert!(figure["value"].as_f64().unwrap() <= 1.8);
    }
}

/// The shipped core inside a top that has FREQ2 tied low.
fn miswired() -> Folder {
    let chip = Chip::Lm1229;
    let inputs = chip
        .inputs()
        .iter()
        .map(|pin| ("input", pin.name(), pin.width()));
    let outputs = chip
        .outputs()
        .iter()
        .map(|port| ("output", port.name, port.width));
    let ports: Vec<_> = [("input", "clk_i", 1)]
        .into_iter()
        .chain(inputs)
        .chain(outputs)
        .collect();
    let declared: Vec<_> = ports
        .iter()
        .map(|(way, name, width)| format!("{way} wire [{}:0] {name}", width - 1))
        .collect();
    let wired: Vec<_> = ports
        .iter()
        .map(|(_, name, _)| format!(".{name}({name})"))
        .collect();
    let wired = wired.join(", ").replace("(freq2_i)", "(2'd0)");
    let top = format!(
        "module lm1229_core ({});\ninner core ({wired});\nendmodule\nmodule inner",
        declared.join(", ")
    );
    let folder = Folder::new();
    folder.plant("lm1229_core.v", "module lm1229_core", &top);
    folder
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn a_wrong_core_misses_bounds_alone_and_differs_in_lockstep() {
    let folder = miswired();
    let run = |flags: &[&str]| {
        folder
            .lm12xx(QUICK.iter().chain(&["--rtl", "bad"]).chain(flags))
            .exits(1)
    };
    run(&["--only", "rtl"])
        .says("FAIL 48.0 kHz: free run is 37.855 kHz")
        .says("lock time could not be measured");
    assert_eq!(run(&["--only", "rtl", "--json"]).json()["verdict"], "fail");
    assert_eq!(
        run(&["--json"]).json()["mismatch"]["signals"][0],
        "hdrive_o"
    );
    run(&[]).says("lm12xx run waves/characterise.scn --rtl bad");
    folder
        .lm12xx(["run", "waves/characterise.scn", "--rtl", "bad"])
        .exits(1)
        .says("hdrive_o differs");
}

#[test]
fn bad_flags_are_named() {
    for (flag, value, cause) in [
        ("--mode", "60", "the modes are 15.7, 28.1"),
        ("--phases", "0", "--phases"),
        ("--chip", "lm1269", "has no loops"),
        ("--table=jitter", "--mode=48", "in the 31.4 kHz mode"),
        ("--table=jitter", "--plot=lock.svg", "add --table modes"),
        ("--plot", "lock.png", "must end in .svg"),
    ] {
        Folder::new()
            .lm12xx(["characterise", flag, value])
            .exits(2)
            .says(cause);
    }
}
