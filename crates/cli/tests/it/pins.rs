//! `--only rtl` and `characterise` find bugs of the deflection with no model beside them.

use std::ffi::OsStr;

use crate::common::{Folder, project};

/// Each bug has a scenario of its own, so they share a build.
#[test]
#[ignore = "a campaign of the sign-off"]
fn the_pins_alone_name_the_rule_that_a_bug_breaks() {
    let folder = Folder::new();
    folder
        .plant("lm12xx_drive.v", "= xray_i ||", "= hoff_i || xray_i ||")
        .plant("lm12xx_scan_mode.v", "= &steady_q", "= &steady_q[7:6]")
        .plant("lm12xx_flyback.v", "= 4'd10", "= 4'd6");
    let alone = ["--rtl", "bad", "--only", "rtl"];
    for (scenario, rule) in [
        ("horizontal/hoff-in-pulse", "hoff-finishes-pulse"),
        ("horizontal/freq-skew", "freq-skew"),
        ("protection/flyback-narrow", "flyback-width"),
    ] {
        let path = project(&format!("testbench/scenarios/{scenario}.scn"));
        let run = [OsStr::new("run"), path.as_os_str()];
        let ran = folder.lm12xx(run.into_iter().chain(alone.map(OsStr::new)));
        ran.exits(1).says(&format!("{rule} = "));
    }
    let quick = ["characterise", "--mode", "48", "--phases", "1"];
    folder
        .lm12xx(quick.iter().chain(&alone))
        .exits(1)
        .says("last line at HOFF is");
}
