//! What the video controls do to the pixels.

use std::fs;

use crate::common::project;
use crate::screen::{BARS, FIELDS, STEPS, Screen, WHITE_BAR, shipped};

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
fn an_interlaced_frame_has_both_fields_and_fills_the_active_lines() {
    // The last field is dimmer than the one before. Each of the frame's lines has a row.
    let scenario = "chip lm1269\nvideo 480i\nwait 1 fields\nwrite CONTRAST 0x7F\nwait 1 fields
        write CONTRAST 0x50\nwait 1 fields\nwrite RED_GAIN 0x7F";
    let screen = Screen::of(scenario, &["--size", "160x2100", "--no-osd"]);
    let white = |line: usize| screen.rows[4 * line][(WHITE_BAR * 160.0) as usize][0];
    let steps =
        Vec::from_iter((150..160).map(|line| i16::from(white(line + 1)) - i16::from(white(line))));
    assert!(
        steps
            .windows(2)
            .all(|pair| pair[0] == -pair[1] && pair[0].abs() > 40),
        "{steps:?}"
    );
    // 480i starts 18 lines after vertical sync, and has 240 to a field.
    let card = screen.card();
    let lines = [card.start, card.end].map(|place| (place * 262.5).round());
    assert!(
        (18.0..=19.0).contains(&lines[0]) && lines[1] - lines[0] == 240.0,
        "{card:?}"
    );
}

#[test]
fn an_enlarged_upright_is_ragged_from_the_plain_core_and_straight_from_the_fine() {
    // A pixel is 5 ns, and a clock 17 of them.
    let wander = |picture: &str| {
        let screen = Screen::open(&project(&format!("docs/images/{picture}.png")));
        let edges = screen.rows[..140]
            .iter()
            .map(|row| row.iter().position(|pixel| pixel[0] > 200).unwrap());
        edges.clone().max().unwrap() - edges.min().unwrap()
    };
    assert!(wander("upright") >= 11 && wander("upright-fine") <= 1);
}

#[test]
fn the_pictures_in_the_docs_come_from_the_commands_there() {
    let docs = fs::read_to_string(project("docs/reference/render.md")).unwrap();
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
        // Loose enough for another machine's rounding.
        let differs = |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|c| a[c].abs_diff(b[c]) > 40);
        let differing = fresh.iter().zip(&kept).filter(differs).count();
        assert!(
            fresh.len() == kept.len() && differing < kept.len() / 1000,
            "run: {command}"
        );
        compared += 1;
    }
    assert!(compared >= 3);
}
