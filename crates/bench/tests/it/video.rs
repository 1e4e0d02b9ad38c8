//! The `video` source against the standards' published figures.

use lm12xx_bench::{Format, Line, Observer, Scenario, Signal, Time, Video};
use lm12xx_model::{CLOCK_HZ, Pin};

use crate::common::{on_model, scenario};

/// Times in µs from the first step.
#[derive(Default)]
struct Recording {
    /// The start and the width of each high pulse.
    hsync: Vec<(f64, f64)>,
    vsync: Vec<(f64, f64)>,
    lines: Vec<Line>,
}

fn us(time: Time) -> f64 {
    time.as_secs_f64() * 1e6 - 1.0
}

impl Observer for Recording {
    fn edge(&mut self, time: Time, signal: Signal, level: bool) {
        let pulses = match signal {
            Signal::Input(Pin::HSync) => &mut self.hsync,
            Signal::Input(Pin::VSync) => &mut self.vsync,
            _ => return,
        };
        match pulses.last_mut() {
            Some((start, width)) if !level => *width = us(time) - *start,
            _ => pulses.push((us(time), 0.0)),
        }
    }

    fn line(&mut self, line: &Line) {
        self.lines.push(*line);
    }
}

fn record(steps: &str) -> Recording {
    let mut recording = Recording::default();
    let outcome = on_model(&format!("chip lm1229\n{steps}"), &mut recording);
    assert_eq!(outcome.failure, None, "{steps}");
    recording
}

/// The pulses from `start` µs on are `runs` of so many, each of a width and with a time to the next.
#[track_caller]
fn assert_runs(pulses: &[(f64, f64)], start: f64, runs: &[(usize, f64, f64)]) {
    let mut found = pulses.iter().skip_while(|(at, _)| *at < start - 0.2);
    let mut due = start;
    for &(count, width, pitch) in runs {
        for _ in 0..count {
            let pulse = found.next().unwrap();
            let is_right = (pulse.0 - due).abs() < 0.15 && (pulse.1 - width).abs() < 0.15;
            assert!(is_right, "{pulse:?}, expected {:?}", (due, width));
            due += pitch;
        }
    }
}

const NTSC: f64 = 1001.0 / 15.75;

#[test]
fn every_format_has_its_published_rates_and_a_scan_mode() {
    let published = "240p 15.734 60.054, 288p 15.625 50.080, 480i 15.734 59.940, 480i60 15.750 60,
        576i 15.625 50, 480p 31.469 59.940, 480p60 31.5 60, 576p 31.25 50, 720p 45 60,
        720p59.94 44.955 59.940, 720p50 37.5 50, 1080i 33.75 60, 1080i59.94 33.716 59.940,
        1080i50 28.125 50, 640x350@85 37.861 85.080, 640x400@85 37.861 85.080,
        720x400@85 37.927 85.039, 640x480@60 31.469 59.940, 640x480@72 37.861 72.809,
        640x480@75 37.5 75, 640x480@85 43.269 85.008, 800x600@56 35.156 56.25,
        800x600@60 37.879 60.317, 800x600@72 48.077 72.188, 800x600@75 46.875 75,
        848x480@60 31.020 60, 1024x768@43i 35.522 86.958, 1024x768@60 48.363 60.004,
        1280x768@60 47.776 59.870, 1280x768@60rb 47.396 59.995, 1280x800@60 49.702 59.810,
        1280x800@60rb 49.306 59.910, 1360x768@60 47.712 60.015, 1366x768@60 47.712 59.790,
        1366x768@60rb 48 60";
    assert_eq!(published.split(',').count(), Format::ALL.len());
    for row in published.split(',') {
        let words: Vec<_> = row.split_whitespace().collect();
        let format = Format::named(words[0]).unwrap();
        let video = Video::new(format);
        for (period, word) in [(video.line() * 1000, words[1]), (video.field(), words[2])] {
            let error = 1.0 / period.as_secs_f64() - word.parse::<f64>().unwrap();
            assert!(error.abs() < 0.001, "{row}");
        }
        let ratio = format.line_hz() * f64::from(format.mode().clocks) / CLOCK_HZ as f64;
        assert!((ratio - 1.0).abs() <= 0.06, "{row}");
    }
}

#[test]
fn composite_sync_has_the_standards_vertical_interval() {
    let ntsc = record("video 480i composite\nwait 2.1 fields");
    let half = NTSC / 2.0;
    let interval = [(6, 2.3, half), (6, 27.1, half), (5, 2.3, half)];
    // One field's interval ends in mid-line, and the other's begins there.
    let second = [
        &[(1, 4.7, half)],
        &interval[..],
        &[(1, 2.3, NTSC), (2, 4.7, NTSC)],
    ];
    assert_runs(&ntsc.hsync, 259.0 * NTSC, &second.concat());
    let first = [
        &[(1, 4.7, NTSC)],
        &interval[..],
        &[(1, 2.3, half), (2, 4.7, NTSC)],
    ];
    assert_runs(&ntsc.hsync, 521.0 * NTSC, &first.concat());
    assert_runs(&ntsc.vsync, 0.0, &[(3, 3.0 * NTSC, 262.5 * NTSC)]);

    let start = |format| record(&format!("video {format} composite\nwait 15 lines")).hsync;
    assert_runs(
        &start("576i"),
        0.0,
        &[(5, 27.3, 32.0), (5, 2.35, 32.0), (2, 4.7, 64.0)],
    );
    assert_runs(&start("480p"), 0.0, &[(6, 29.45, half), (2, 2.33, half)]);
    let (sync, broad) = ((1, 0.54, 4.04), (1, 17.24, 18.18));
    assert_runs(
        &start("720p"),
        0.0,
        &[&[sync, broad].repeat(5)[..], &[(2, 0.54, 22.22)]].concat(),
    );
    let (sync, broad) = ((1, 0.59, 2.37), (1, 11.85, 12.444));
    let after = [(2, 0.59, 14.815), (2, 0.59, 29.63)];
    assert_runs(
        &start("1080i"),
        0.0,
        &[&[sync, broad].repeat(10)[..], &after].concat(),
    );
}

#[test]
fn gated_sync_and_faults_have_their_pulses() {
    let pulses = |options| record(&format!("video 480i {options}\nwait 22 lines")).hsync;
    let (usual, rest) = ((2, 4.6, NTSC), NTSC - 4.6);
    assert_runs(
        &pulses("and"),
        0.0,
        &[(1, 3.0 * NTSC + 4.6, 4.0 * NTSC), usual],
    );
    assert_runs(
        &pulses("xor"),
        4.6,
        &[(2, rest, NTSC), (1, NTSC, NTSC + rest), usual],
    );
    assert_runs(
        &pulses("missing 12 at 2"),
        0.0,
        &[(1, 4.6, NTSC), (1, 4.6, 13.0 * NTSC), usual],
    );
    assert_runs(
        &pulses("\nhsync skip 2"),
        0.0,
        &[(1, 4.6, 3.0 * NTSC), usual],
    );
    let protected = [(1, 4.6, 9.05), (3, 2.2, 7.95), (1, 2.2, NTSC - 32.9)].repeat(10);
    assert_runs(
        &pulses("copy-protection 10"),
        5.0 * NTSC,
        &[&[(1, 4.6, NTSC)], &protected[..], &[usual]].concat(),
    );
    assert_runs(&pulses("negative delay 10us"), 14.6, &[(9, rest, NTSC)]);
    assert_runs(&pulses("offset -20%"), 0.0, &[(9, 5.75, NTSC / 0.8)]);
}

#[test]
fn a_head_switch_moves_all_that_follows_in_each_field() {
    for step in [-12.0, 12.0] {
        let vcr = record(&format!(
            "video 480i head-switch {step}us\nwait 2 fields\nwait 1us"
        ));
        let (usual, stepped) = ((1, 4.6, NTSC), (1, 4.6, NTSC + step));
        assert_runs(
            &vcr.hsync,
            254.0 * NTSC,
            &[usual, stepped, (262, 4.6, NTSC), stepped, usual],
        );
        assert_runs(&vcr.vsync, 0.0, &[(2, 3.0 * NTSC, 262.5 * NTSC + step)]);
        let switched = vcr.lines.iter().filter(|line| line.switched).count();
        assert_eq!((switched, vcr.vsync.len()), (7 + 6, 3));
    }
}

#[test]
fn lines_are_told_with_their_rows_and_do_not_drift() {
    // Giving the step again keeps the phase.
    let lines =
        record("video 480i\nwait 9.3 lines\nvideo 480i missing 3 at 261\nwait 6 fields").lines;
    assert_eq!(lines[1575].start, Time::from_us(1 + 100_100));
    let rows = lines[..525].iter().filter_map(|line| line.row);
    assert!(rows.eq((0..480).step_by(2).chain((1..480).step_by(2))));
    assert_eq!((lines[18].row, lines[281].row), (Some(0), Some(1)));
    let missing = (0..530).filter(|&index| lines[index].missing);
    assert!(missing.eq([261, 262, 263, 524, 525, 526]));
}

#[test]
fn a_bare_video_step_locks_and_its_pins_can_be_taken_over() {
    let run = record(
        "video 720p\nwait 200 lines\nexpect hlock_o 1\nvsync off\nwait 600 lines\nhsync off\nwait 1ms",
    );
    assert_eq!((run.vsync.len(), run.lines.len()), (1, 801));
    let preamp = "chip lm1262\nvideo 480p\nexpect period hflyback_i 31.778us within 1ns\nexpect width vblank_i 6 lines within 1ns";
    assert_eq!(on_model(preamp, ()).failure, None);
}

#[test]
fn the_steps_print_as_they_parse_and_bad_ones_name_their_cause() {
    let steps = "video 1080i59.94 xor missing 3 at 9 copy-protection 8 head-switch -1.5us negative delay 2us offset -0.25%
        video 640x480@60\nvideo off\nphases 16\nexpect jitter hdrive_o from hsync_i within 1.8ns rms over 9 lines";
    let parsed = scenario(&format!("chip lm1229-fine\nseed 0\n{steps}"));
    assert!(
        parsed
            .to_string()
            .lines()
            .skip(2)
            .eq(steps.lines().map(str::trim))
    );
    assert_eq!(
        scenario("chip lm1229\nVIDEO 720P60 Copy-Protection AND").steps,
        scenario("chip lm1229\nvideo 720p and copy-protection 8").steps
    );
    for (text, cause) in [
        (
            "lm1229\nvideo 1080p",
            "within 6 % of a scan mode are 240p, ",
        ),
        ("lm1229\nvideo 480i and xor", "both `and` and `xor`"),
        ("lm1229\nvideo 480i composit", "did you mean `composite`"),
        ("lm1229\nvideo 480i missing 9 missing 1", "given twice"),
        ("lm1229\nvideo 480i missing 263", "the limit is 262"),
        ("lm1229\nvideo 480p head-switch -8us", "quarter of a line"),
        ("lm1229\nvideo 480p head-switch 9s", "quarter of a line"),
        ("lm1229\nvideo 480p offset -100%", "from -50% to 50%"),
        ("lm1269\nvideo 480i xor", "needs `chip lm1229`"),
        ("lm1229\nphases 16", "needs `chip lm1229-fine`"),
        ("lm1229-fine\nphases 0", "32 or 64 phases, not 0"),
    ] {
        let error = Scenario::parse(&format!("chip {text}")).unwrap_err();
        assert!(
            error.line == Some(2) && error.cause.contains(cause),
            "{error}"
        );
    }
}
