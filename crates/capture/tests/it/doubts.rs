//! Recordings that mislead, and what the report says of them.

use crate::common::{assert_has, plain};
use crate::recording::Recording;

/// The changes that an analyser records with `period` between samples, to the nanosecond.
fn resampled(bus: &Recording, period: f64) -> String {
    let mut coarse = bus.clone();
    let at = |time| bus.rows[bus.rows.partition_point(|row| row.0 <= time) - 1].1;
    let times = (0..).map(|count| (f64::from(count) * period).round() as u64);
    let times = times.take_while(|&time| time < bus.now);
    coarse.rows = times.map(|time| (time, at(time))).collect();
    coarse.rows.dedup_by_key(|row| row.1);
    coarse.csv()
}

#[test]
fn clocks_before_the_first_start_are_reported_and_blamed() {
    let mut bus = Recording::new();
    bus.rows[0].1[1] = false;
    let run = plain(bus.words("DC+ 03+ 20+ P S DC+ 03+ S DD+ 20- P").vcd()).unwrap();
    assert_has(&run.warnings, "27 clocks came before the first START");
    assert_has(run.failure(), "is 0x60, recorded 0x20");
    assert_has(
        run.played.likely_cause.unwrap(),
        "the recording is the likely cause",
    );
}

#[test]
fn a_low_sample_rate_gives_the_true_bytes_or_a_warning() {
    let bytes = |transfers: Vec<String>| transfers.join(" ").replace(" STOP", "");
    let mut warned = 0;
    for (period, phase) in [700.0, 1000.0, 1250.0, 1e6 / 750.0, 1e6 / 690.0, 2000.0]
        .into_iter()
        .flat_map(|it| (0..40).map(move |at| (it, at)))
    {
        let mut bus = Recording::new();
        (bus.low, bus.high, bus.condition) = (1350, 1200, 620);
        (bus.now, bus.free) = (5000 + phase * 53, 1400 + phase * 310);
        bus.words("S DC+ 03+ 20+ P S A0+ 55+ P S DC+ 03+ S DD+ 20- P")
            .now += 5000;
        let truth = bytes(plain(bus.vcd()).unwrap().transfers);
        let Ok(run) = plain(resampled(&bus, period)) else {
            continue;
        };
        if bytes(run.transfers) != truth {
            warned += 1;
            assert!(
                run.warnings.contains("sample rate is too low"),
                "{period} {phase}: {}",
                run.warnings
            );
        }
    }
    assert!(warned > 20);

    // Two samples a clock are enough where each condition lasts as long as a clock's high.
    let mut bus = Recording::new();
    (bus.low, bus.high, bus.hold, bus.condition, bus.free) = (5000, 5000, 300, 5000, 5000);
    bus.words("S DC+ 03+ 20+ P S DC+ 03+ S DD+ 20- P").now += 5000;
    assert_eq!(plain(resampled(&bus, 5000.0)).unwrap().warnings, "");
}

#[test]
fn traffic_that_is_lost_whole_is_blamed_on_the_rate() {
    let mut bus = Recording::new();
    bus.words(&format!("b{}", "10".repeat(20)));
    let error = |period| plain(resampled(&bus, period)).unwrap_err();
    assert_has(error(1000.0), "the rate may be too low");
    assert!(!error(100.0).cause.contains("too low"));
}

#[test]
fn the_last_value_of_a_time_counts() {
    let clean = Recording::usual().csv();
    let row = "0.000006000,0,0,0\n";
    let run = plain(clean.replace(row, &format!("{row}0.000006000,1,0,0\n{row}"))).unwrap();
    assert_eq!(run.transfers, plain(clean).unwrap().transfers);
    assert_has(
        run.warnings,
        "first in line 5: the last value of a time counts",
    );
}

#[test]
fn a_bus_with_no_traffic_or_no_answer_gets_its_cause() {
    let bus = Recording::usual();
    let swapped = bus.csv().replace("SCL,SDA", "SDA,SCL");
    assert_has(plain(swapped).unwrap_err(), "SCL and SDA look swapped");
    let fast = bus.vcd().replace("1 ns", "10 ps");
    assert_has(plain(fast).unwrap_err(), "too fast: SCL's period is 25ns");

    let cause = |words| {
        plain(Recording::new().words(words).vcd())
            .unwrap()
            .played
            .likely_cause
    };
    assert_has(
        cause("S DC- P").unwrap(),
        "nothing answered the address 0x6E",
    );
    assert_eq!(cause("S DC+ 03- P"), None);
}
