//! Each of the LM1229's geometry registers moves the picture as its datasheet states.

use std::fs;
use std::ops::Range;
use std::sync::LazyLock;

use crate::common::project;
use crate::screen::Screen;

const LINE_US: f64 = 1e3 / 31.468;
/// Places down the card.
const TOP: f64 = 0.04;
const MIDDLE: f64 = 0.5;
const BOTTOM: f64 = 0.96;
/// The least movement that counts as one, and the most that counts as none: two clocks of a line.
const STEP: f64 = 0.005;

static ALIGNED: LazyLock<Screen> = LazyLock::new(|| after(""));

/// A centred picture at full gain, changed by `steps`.
fn with_flags(steps: &str, flags: &[&str]) -> Screen {
    let scenario = format!(
        "chip lm1229\ni2c 400kHz\nset freq1_i 0\nhsync 31.468kHz\nvsync 60Hz\nflyback 2us\n\
         write RED_GAIN 0x7F 0x7F 0x7F 0x7F\nwrite HPOS 0x80 0x88\n{steps}\n\
         wait 3 fields\nexpect hlock_o 1\n"
    );
    Screen::of(&scenario, &[flags, &["--no-osd"]].concat())
}

fn after(steps: &str) -> Screen {
    with_flags(steps, &[])
}

fn size(range: Range<f64>) -> f64 {
    range.end - range.start
}

fn centre(range: Range<f64>) -> f64 {
    (range.start + range.end) / 2.0
}

/// The mean of `measure` over the card's sides on the rows near `place`, which evens out jitter.
fn near(screen: &Screen, place: f64, measure: fn(Range<f64>) -> f64) -> f64 {
    let y = screen.card().start + place * size(screen.card());
    let rows = (-8..=8).map(|row| y + f64::from(row) / screen.rows.len() as f64);
    rows.map(|y| measure(screen.sides(y))).sum::<f64>() / 17.0
}

/// The direction of a change from the aligned picture: 1, 0 or −1.
fn change(screen: &Screen, measure: impl Fn(&Screen) -> f64) -> i8 {
    let change = measure(screen) - measure(&ALIGNED);
    i8::from(change > STEP) - i8::from(change < -STEP)
}

/// Whether the card's top, middle and bottom are further right (1) or left (−1).
fn rightwards(screen: &Screen) -> [i8; 3] {
    [TOP, MIDDLE, BOTTOM].map(|place| change(screen, |screen| near(screen, place, centre)))
}

/// Whether the card's top, middle and bottom are wider (1) or narrower (−1).
fn wider(screen: &Screen) -> [i8; 3] {
    [TOP, MIDDLE, BOTTOM].map(|place| change(screen, |screen| near(screen, place, size)))
}

/// Whether the card's top and bottom edges are lower (1) or higher (−1).
fn lower(screen: &Screen) -> [i8; 2] {
    [
        change(screen, |screen| screen.card().start),
        change(screen, |screen| screen.card().end),
    ]
}

#[test]
fn hpos_moves_the_picture_right() {
    assert_eq!(rightwards(&after("write HPOS 0x70")), [-1, -1, -1]);
    assert_eq!(rightwards(&after("write HPOS 0x90")), [1, 1, 1]);
}

#[test]
fn par_00_tilts_right_and_ff_left() {
    assert_eq!(rightwards(&after("write PAR 0x00")), [1, 0, -1]);
    assert_eq!(rightwards(&after("write PAR 0xFF")), [-1, 0, 1]);
}

#[test]
fn pin_bal_00_bows_both_ends_left_and_ff_right() {
    let bow = |screen: &Screen| {
        let against_middle = |end| move |s: &Screen| near(s, end, centre) - near(s, MIDDLE, centre);
        [TOP, BOTTOM].map(|end| change(screen, against_middle(end)))
    };
    assert_eq!(bow(&after("write PIN_BAL 0x00")), [-1, -1]);
    assert_eq!(bow(&after("write PIN_BAL 0xFF")), [1, 1]);
}

#[test]
fn codes_7f_or_hpcoff_give_no_phase_correction() {
    assert_eq!(rightwards(&after("write PAR 0x7F 0x7F")), [0; 3]);
    assert_eq!(rightwards(&after("write HEHT 0x98 0x00 0xFF")), [0; 3]);
}

#[test]
fn vsize_makes_the_picture_taller() {
    assert_eq!(lower(&after("write VSIZE 0x00")), [1, -1]);
    assert_eq!(lower(&after("write VSIZE 0xFF")), [-1, 1]);
}

#[test]
fn vpos_moves_the_picture_down() {
    assert_eq!(lower(&after("write VPOS 0x60")), [-1, -1]);
    assert_eq!(lower(&after("write VPOS 0xA0")), [1, 1]);
}

#[test]
fn low_c_stretches_the_lower_part_and_high_c_the_upper() {
    let halves = |screen: &Screen| {
        [
            change(screen, |screen| screen.bars().end - screen.card().start),
            change(screen, |screen| screen.card().end - screen.bars().end),
        ]
    };
    let (low, high) = (after("write C 0x00"), after("write C 0x7F"));
    assert_eq!((halves(&low), lower(&low)), ([-1, 1], [-1, -1]));
    assert_eq!((halves(&high), lower(&high)), ([1, -1], [1, 1]));
}

#[test]
fn s_draws_in_the_top_and_bottom_more_than_the_middle() {
    let corrected = after("write S 0x7F");
    assert_eq!(lower(&corrected), [1, -1]);
    assert_eq!(change(&corrected, |s| size(s.bars()) / size(s.card())), 1);
}

#[test]
fn hsize_makes_the_picture_narrower() {
    assert_eq!(wider(&after("write HSIZE 0x00")), [1, 1, 1]);
    assert_eq!(wider(&after("write HSIZE 0x7F")), [-1, -1, -1]);
}

#[test]
fn pin_draws_in_the_top_and_bottom() {
    assert_eq!(wider(&after("write PIN 0x00")), [1, 0, 1]);
    assert_eq!(wider(&after("write PIN 0x7F")), [-1, 0, -1]);
}

#[test]
fn t_corner_narrows_only_the_top() {
    assert_eq!(wider(&after("write T_CORNER 0x00")), [1, 0, 0]);
    assert_eq!(wider(&after("write T_CORNER 0x7F")), [-1, 0, 0]);
}

#[test]
fn b_corner_narrows_only_the_bottom() {
    assert_eq!(wider(&after("write B_CORNER 0x00")), [0, 0, 1]);
    assert_eq!(wider(&after("write B_CORNER 0x7F")), [0, 0, -1]);
}

#[test]
fn trap_widens_the_top() {
    assert_eq!(wider(&after("write TRAP 0x00")), [-1, 0, 1]);
    assert_eq!(wider(&after("write TRAP 0x7F")), [1, 0, -1]);
}

#[test]
fn dyn_focus_sharpens_the_top_and_bottom() {
    // The peak of the crosshatch's uprights, on a row between two of its rules.
    let peaks = |screen: Screen| {
        [0.14, 0.86].map(|y| screen.row(y).iter().map(|pixel| pixel[0]).max().unwrap())
    };
    let (none, most) = (after("write DYN_FOCUS 0"), after("write DYN_FOCUS 0x7F"));
    for (none, most) in peaks(none).into_iter().zip(peaks(most)) {
        assert!(none < 220 && most > 245, "{none} {most}");
    }
}

#[test]
fn a_falling_heht_pin_shifts_left_or_right_by_pol_unless_disabled() {
    let drooping = |steps| rightwards(&with_flags(steps, &["--heht", "1.5"]));
    assert_eq!(drooping("write HEHT 0x83"), [-1, -1, -1]);
    assert_eq!(drooping("write HEHT 0x87"), [1, 1, 1]);
    assert_eq!(drooping("write HEHT 0x8F"), [0, 0, 0]);
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn falling_veht_pins_shrink_height_and_width_unless_disabled() {
    let drooping = |steps: &str, flags: &[&str]| {
        let screen = with_flags(steps, flags);
        (lower(&screen), wider(&screen)[1])
    };
    let (both, on) = (&["--veht1", "2", "--veht2", "2V"], "write SYNCPOL 0x23");
    assert_eq!(drooping(on, &both[..2]), ([1, -1], 0));
    assert_eq!(drooping(on, &both[2..]), ([0, 0], -1));
    assert_eq!(drooping("write SYNCPOL 0x33", both), ([1, -1], 0));
    assert_eq!(drooping("write SYNCPOL 0x2B", both), ([0, 0], -1));
    let with_veht = |code| format!("{on}\nwrite VEHT {code}");
    assert_eq!(drooping(&with_veht("0x0F"), both), ([1, -1], 0));
    assert_eq!(drooping(&with_veht("0xF0"), both), ([0, 0], -1));
}

#[test]
fn the_service_line_is_one_line_across_the_middle() {
    let line = after("write SYNCPOL 0x3F").card();
    assert!(size(line.clone()) < STEP && (centre(line) - 0.5).abs() < 0.01);
}

#[test]
fn vblank_hides_that_many_lines_of_the_top() {
    let blanked = after("vflyback 50us\nwrite GLOBAL 0x10\nwrite VBLANK 105");
    assert_eq!(lower(&blanked), [1, 0]);
    assert!((blanked.card().start - 105.0 / 524.5).abs() < 0.01);
}

/// Half the movement of the card's left edge between codes 00 and FF, in µs at the ends of the field.
fn correction(register: &str, shape: fn(f64) -> f64) -> f64 {
    let [low, high] = ["0x00", "0xFF"].map(|code| {
        let steps = format!("write DYN_FOCUS 0x7F\nwrite {register} {code}");
        with_flags(&steps, &["--size", "1280x480"])
    });
    let points: Vec<_> = (60..420)
        .map(|row| (f64::from(row) + 0.5) / 480.0)
        .map(|y| {
            (
                shape(2.0 * y - 1.0),
                high.sides(y).start - low.sides(y).start,
            )
        })
        .collect();
    let mean = points.iter().map(|(x, _)| x).sum::<f64>() / points.len() as f64;
    let moment = |of: fn(&(f64, f64)) -> f64| -> f64 {
        points
            .iter()
            .map(|point| (point.0 - mean) * of(point))
            .sum()
    };
    (moment(|point| point.1) / moment(|point| point.0)).abs() / 2.0 * LINE_US
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn the_phase_ranges_are_the_datasheets_and_the_docs() {
    let green = |steps| centre(after(steps).green_bar(0.5));
    let hpos = 100.0 * (green("write HPOS 0xFF") - green("write HPOS 0x00")) / 2.0;
    let docs = fs::read_to_string(project("docs/design/analog.md")).unwrap();
    for (register, typical, ours, places) in [
        ("HPOS", 25.0, hpos, 0),
        ("PAR", 1.0, correction("PAR", |t| t), 1),
        ("PIN_BAL", 0.5, correction("PIN_BAL", |t| t * t), 1),
    ] {
        eprintln!("{register}: {ours}");
        assert!((ours / typical - 1.0).abs() <= 0.05, "{register}: {ours}");
        let row = format!("| {register} 00 and FF | ±{typical} | ±{ours:.places$} |");
        assert!(
            docs.contains(&row),
            "docs/design/analog.md should hold: {row}"
        );
    }
}
