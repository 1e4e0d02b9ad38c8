//! The analog signals in a waveform.

use crate::common::Folder;
use crate::screen::FIELDS;

/// The values that the real signal `name` takes in a waveform.
fn volts(waveform: &str, name: &str) -> Vec<f64> {
    let lines = || {
        waveform
            .lines()
            .map(|line| line.split(' ').collect::<Vec<_>>())
    };
    let declared = lines().find(|words| words.starts_with(&["$var", "real"]) && words[4] == name);
    let code = declared.expect(name)[3];
    let changes = lines().filter(|words| words.len() == 2 && words[1] == code);
    changes
        .map(|words| words[0][1..].parse().unwrap())
        .collect()
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn analog_puts_the_pins_voltages_in_the_waveform() {
    let folder = Folder::new();
    let scenario = format!(
        "chip lm1229\nset freq1_i 0\nwrite DAC2 0xFF\nwrite VSIZE 0xFF\nwrite C 0x3F\n{FIELDS}"
    );
    let run = |flags: &[&str]| folder.lm12xx([&["run", "a.scn"], flags].concat());
    folder.write("a.scn", scenario);
    run(&["--analog"]).exits(2).says("--waves");
    run(&["--waves", "plain.vcd"]).exits(0);
    assert!(!folder.read("plain.vcd").contains("$var real"));

    run(&["--waves", "a.vcd", "--analog"]).exits(0);
    let waveform = folder.read("a.vcd");
    assert_eq!(volts(&waveform, "dac1"), [0.5]);
    assert_eq!(volts(&waveform, "dac2"), [0.5, 4.2]);
    let ramp = volts(&waveform, "vdrive");
    let [low, high] = [f64::min, f64::max].map(|pick| ramp.iter().copied().reduce(pick).unwrap());
    assert!(
        ramp.len() > 500 && (high - low - 2.2).abs() < 0.01,
        "{low} {high}"
    );
    assert!(folder.read("a.gtkw").contains("analog.vdrive"));
}
