//! `lm12xx render`, and the analog signals in a waveform.

use std::fs;

use crate::common::{Folder, Ran, project};
use crate::screen::Screen;

const FIELDS: &str = "hsync 31.468kHz\nvsync 60Hz\nwait 2.1 fields\n";
/// Where the colour bars and the grey steps are, with a centred card.
const BARS: f64 = 0.3;
const STEPS: f64 = 0.63;
const WHITE_BAR: f64 = 0.24;

fn shipped(name: &str) -> String {
    fs::read_to_string(project(&format!("testbench/pictures/{name}.scn"))).unwrap()
}

fn render(folder: &Folder, scenario: &str, flags: &[&str]) -> Ran {
    let args = [&["render", "a.scn", "--out", "a.png"], flags].concat();
    folder.write("a.scn", scenario).lm12xx(args)
}

/// Each level that the white bar takes, from its top down.
fn white_levels(screen: &Screen) -> Vec<u8> {
    let places = (25..56).map(|y| f64::from(y) / 100.0);
    let mut levels: Vec<_> = places.map(|y| screen.at(WHITE_BAR, y)[0]).collect();
    levels.dedup();
    levels
}

#[test]
fn a_contrast_write_in_mid_field_tears_with_vbl_0() {
    let levels = white_levels(&Screen::of(&shipped("tear-vbl0"), &[]));
    // Contrast 40 is 10 dB down, above a black level of 4 %.
    let dimmed = 255.0 * (0.04 + 0.96 * 10_f64.powf(-0.5));
    assert!(
        matches!(levels[..], [255, low] if (f64::from(low) - dimmed).abs() < 2.0),
        "{levels:?}"
    );
}

#[test]
fn with_vbl_1_it_waits_for_the_next_field() {
    let by_pin = shipped("tear-vbl1");
    let by_sandcastle = by_pin.replace("write VBL 0x02", "write VBL 0x06\nsandcastle on");
    assert_ne!(by_pin, by_sandcastle);
    for scenario in [by_pin, by_sandcastle] {
        assert_eq!(white_levels(&Screen::of(&scenario, &[])), [255]);
        let next = white_levels(&Screen::of(&(scenario + "wait 1 fields\n"), &[]));
        assert!(matches!(next[..], [80..100]), "{next:?}");
    }
}

#[test]
fn the_card_has_its_bars_steps_crosshatch_and_osd() {
    let screen = Screen::of(&shipped("tear-vbl1"), &[]);
    let across = |count: u8, y| -> Vec<_> {
        let place = |index| 0.2075 + 0.585 * (f64::from(index) + 0.5) / f64::from(count);
        (0..count).map(|index| screen.at(place(index), y)).collect()
    };
    let bits = |pixel: [u8; 3]| pixel.iter().fold(0, |bits, level| bits << 1 | level >> 7);
    let bars: Vec<_> = across(8, BARS).into_iter().map(bits).collect();
    assert_eq!(bars, [0b111, 0b110, 0b011, 0b010, 0b101, 0b100, 0b001, 0]);
    assert!(across(12, STEPS).is_sorted_by(|dark, light| dark[0] + 15 < light[0]));
    let uprights = screen.row(0.14).windows(2);
    let uprights = uprights.filter(|pair| pair[0][0] < 140 && pair[1][0] >= 140);
    assert_eq!(uprights.count(), 17);

    let has_colour = |screen: &Screen| screen.row(0.785).iter().any(|[r, g, _]| r != g);
    assert!(has_colour(&screen));
    assert!(!has_colour(&Screen::of(
        &shipped("tear-vbl1"),
        &["--no-osd"]
    )));
}

#[test]
fn the_video_controls_reach_the_screen() {
    let white = |chip, steps, flags: &[&str]| {
        let set_up = if chip == "lm1229" {
            "set freq1_i 0\nwrite HPOS 0x80 0x88"
        } else {
            ""
        };
        let scenario = format!("chip {chip}\n{set_up}\n{steps}\n{FIELDS}");
        Screen::of(&scenario, &[flags, &["--size", "160x120"]].concat()).at(WHITE_BAR, BARS)
    };
    for (chip, second) in [("lm1262", 2), ("lm1269", 2), ("lm1229", 1)] {
        let plain = white(chip, "", &[]);
        let tinted = white(chip, "write 0x01 0x00", &[]);
        let dimmer = [0, 1, 2].map(|colour| tinted[colour] < plain[colour]);
        assert_eq!(dimmer, [0, 1, 2].map(|colour| colour == second), "{chip}");
        assert!(white(chip, "", &["--abl", "3"])[0] < plain[0] - 20);
        assert!(white(chip, "write DAC1 0xFF", &[])[0] > plain[0] + 10);
        let raised = white(chip, "write OFFSET 0x0F", &[])[0] > plain[0];
        assert_eq!(raised, chip != "lm1229");
        assert_eq!(white(chip, "write GLOBAL 0x01", &[]), [0; 3]);
        assert_eq!(white(chip, "write GLOBAL 0x02", &[]), [0; 3]);
    }
    assert!(white("lm1229", "write BRIGHTNESS 0", &[])[0] > white("lm1229", "", &[])[0] + 10);
}

#[test]
fn the_pictures_in_the_docs_come_from_the_commands_there() {
    let docs = fs::read_to_string(project("docs/render.md")).unwrap();
    let commands = docs
        .lines()
        .filter(|line| line.contains("--out docs/images/"));
    let mut compared = 0;
    for command in commands {
        let words: Vec<_> = command.split_whitespace().collect();
        let ["lm12xx", "render", scenario, "--out", picture, flags @ ..] = &words[..] else {
            panic!("{command}");
        };
        let fresh = Screen::of(&fs::read_to_string(project(scenario)).unwrap(), flags).rows;
        let (fresh, kept) = (
            fresh.concat(),
            Screen::open(&project(picture)).rows.concat(),
        );
        // Loose enough for another pattern of jitter.
        let differs = |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|c| a[c].abs_diff(b[c]) > 40);
        let differing = fresh.iter().zip(&kept).filter(differs).count();
        assert!(
            fresh.len() == kept.len() && differing < kept.len() / 25,
            "run: {command}"
        );
        compared += 1;
    }
    assert!(compared >= 3);
}

#[test]
fn with_no_whole_field_the_steps_in_the_message_give_one() {
    for (scenario, lacks) in [
        ("chip lm1262\nwrite CONTRAST 0x7F\n", 3),
        ("chip lm1269\nhsync 48kHz\nwait 1ms\n", 2),
        ("chip lm1269\nvsync 60Hz\nwait 3 fields\n", 2),
        ("chip lm1262\nhsync 48kHz\nvsync 60Hz\nwait 0.9 fields\n", 1),
        ("chip lm1262\nhsync 31kHz\nvsync 9Hz\nwait 2.1 fields\n", 5),
        ("chip lm1262\nhsync 500Hz\nvsync 60Hz\nwait 3 fields\n", 5),
        ("chip lm1229\nwait 80ms\n", 4),
        (
            "chip lm1229\nhsync 15.734kHz\nvsync 60Hz\nwait 3 fields\n",
            2,
        ),
    ] {
        let folder = Folder::new();
        let refused = render(&folder, scenario, &[])
            .exits(2)
            .says("a.scn: no whole field");
        assert!(!folder.path("a.png").exists());
        let (_, steps) = refused.stderr.split_once("Add at the end:\n").unwrap();
        assert_eq!(steps.lines().count(), lacks, "{scenario}{steps}");
        let mended = render(&folder, &format!("{scenario}{steps}"), &[]).exits(0);
        assert!(!mended.stderr.contains("warning"), "{}", mended.stderr);
        assert!(Screen::open(&folder.path("a.png")).brightest() > 100);
    }
}

#[test]
fn a_puzzling_picture_is_explained() {
    let folder = Folder::new();
    let warns = |scenario: String, warning| {
        render(&folder, &scenario, &["--no-osd"])
            .exits(0)
            .says(warning);
        Screen::open(&folder.path("a.png")).brightest()
    };
    warns(
        shipped("lm1269") + "write CONTRAST 0",
        "the last write came after",
    );
    let driven = "chip lm1229\nwrite HEHT 0x88\n";
    warns(format!("{driven}{FIELDS}"), "hlock_o was 0");
    assert!(warns(format!("{driven}wait 80ms"), "no test card") < 16);
    let tripped = shipped("lm1229") + "set xray_i 1\nwait 2 fields";
    assert_eq!(warns(tripped, "the screen is dark"), 0);
}

#[test]
fn swapped_codes_are_a_mismatch_and_show_with_the_rtl_alone() {
    let folder = Folder::new();
    folder
        .plant("lm1269_core.v", "(blue_gain_o)", "( green_gain_o )")
        .plant("lm1269_core.v", "(green_gain_o)", "( blue_gain_o )");
    let early = format!("chip lm1269\nwrite BLUE_GAIN 0x00\n{FIELDS}");
    render(&folder, &early, &["--rtl", "bad"])
        .exits(1)
        .says("blue_gain_o")
        .says("during: write BLUE_GAIN 0x00   (a.scn:2)")
        .says("add --only rtl")
        .says("no picture");
    assert!(!folder.path("a.png").exists());

    render(&folder, &early, &["--rtl", "bad", "--only", "rtl"]).exits(0);
    let [red, green, blue] = Screen::open(&folder.path("a.png")).at(WHITE_BAR, BARS);
    assert!(green < red / 2 + 10 && blue == red);

    let late = format!("chip lm1269\n{FIELDS}write BLUE_GAIN 0x00\n");
    let failed = render(&folder, &late, &["--rtl", "bad"])
        .exits(1)
        .says("wrote a.png");
    assert!(!failed.stdout.contains("PASS"));
}

#[test]
fn only_a_run_that_checked_something_says_pass() {
    let (folder, alone) = (Folder::new(), ["--only", "model"]);
    let idle = format!("chip lm1269\n{FIELDS}");
    render(&folder, &idle, &[]).exits(0).says("PASS");
    assert!(
        !render(&folder, &idle, &alone)
            .exits(0)
            .stdout
            .contains("PASS")
    );
    render(&folder, &format!("{idle}expect dac1_o 0x80"), &alone)
        .exits(0)
        .says("PASS");
    render(&folder, &format!("{idle}expect dac1_o 0x81"), &alone)
        .exits(1)
        .says("expected 0x81");
}

#[test]
fn a_refusal_names_its_cause_and_leaves_the_old_picture() {
    let folder = Folder::new();
    folder.write("a.png", "old");
    let good = format!("chip lm1269\n{FIELDS}");
    let several = good.replace("lm1269", "lm1262 lm1269");
    for (scenario, flags, cause) in [
        ("chip lm1269\nwait 1ms", &[][..], "no whole field"),
        ("chip lm1269\nwrite 03 1", &[], "a.scn:2"),
        (&good.replace("31.468kHz", "700kHz"), &[], "at most 10000"),
        (&several, &[], "choose one with --chip"),
        (&good, &["--chip", "LM1229"], "not the lm1229"),
        (&good, &["--heht", "2"], "no EHT pins"),
        (&good, &["--abl", "nan"], "from 0 to 5"),
        (&good, &["--size", "5000x480"], "from 16 to 4096"),
        (&good, &["--rtl", "absent"], "absent"),
    ] {
        render(&folder, scenario, flags).exits(2).says(cause);
        assert_eq!(folder.read("a.png"), "old");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
    }
    render(&folder, &several, &["--chip", "lm1262", "--size", "32X16"]).exits(0);
    assert_eq!(
        Screen::open(&folder.path("a.png")).rows.concat().len(),
        32 * 16
    );
}

#[test]
fn a_picture_that_cannot_be_saved_is_status_2() {
    let folder = Folder::new();
    let scenario = shipped("lm1269");
    folder.write("plain", &scenario);
    let to = |out| folder.lm12xx(["render", "plain", "--out", out]).exits(2);
    to("./plain").says("would be overwritten");
    to("a.jpg").says("end its name in .png");
    to("plain/a.png").says("cannot write");
    if cfg!(target_os = "linux") {
        assert!(
            !to("/dev/full")
                .says("No space left")
                .stdout
                .contains("wrote")
        );
    }
    assert_eq!(folder.read("plain"), scenario);
}

#[test]
fn the_scenario_in_the_help_renders() {
    let help = Folder::new().lm12xx(["render", "--help"]).exits(0).stdout;
    let (_, scenario) = help.split_once("A scenario:").unwrap();
    assert!(Screen::of(scenario, &[]).brightest() > 128);
}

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
