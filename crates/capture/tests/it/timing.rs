//! Violations of I²C timing, and the allowance for the sample rate.

use lm12xx_bench::{Frequency, Time};
use lm12xx_capture::Mode;

use crate::common::{read, with};
use crate::recording::Recording;

fn broken(mode: Mode, hertz: u64, change: impl FnOnce(&mut Recording)) -> Vec<&'static str> {
    let mut bus = Recording::new();
    (bus.low, bus.high, bus.hold, bus.condition, bus.free) = (1300, 1200, 900, 600, 1300);
    change(&mut bus);
    bus.words("S A0+ 55+ S A1+ 55- P S A0+ P");
    let capture = read(
        bus.vcd(),
        &with(|options| options.sample_rate = Some(hertz)),
    )
    .unwrap();
    capture
        .violations(mode)
        .iter()
        .map(|it| it.symbol)
        .collect()
}

#[test]
fn each_limit_holds_to_the_nanosecond() {
    let fast = |change: fn(&mut Recording)| broken(Mode::Fast, 1_000_000_000, change);
    assert_eq!(fast(|_| {}), [""; 0]);
    assert_eq!(fast(|bus| bus.high = 1199), ["1/fSCL"]);
    assert_eq!(
        fast(|bus| (bus.low, bus.high, bus.hold) = (1299, 1201, 0)),
        ["tLOW"]
    );
    assert_eq!(fast(|bus| (bus.low, bus.high) = (1901, 599)), ["tHIGH"]);
    assert_eq!(fast(|bus| bus.hold = 901), ["tVD;DAT"]);
    assert_eq!(fast(|bus| (bus.low, bus.hold) = (2500, 2400)), [""; 0]);
    assert_eq!(fast(|bus| (bus.low, bus.hold) = (2500, 2401)), ["tSU;DAT"]);
    assert_eq!(
        fast(|bus| bus.condition = 599),
        ["tHD;STA", "tSU;STA", "tSU;STO"]
    );
    assert_eq!(fast(|bus| bus.free = 1299), ["tBUF"]);
    assert_eq!(
        fast(|bus| _ = bus.words("S b1").set(1, false, 200).words("b0 P")),
        ["tHD;DAT"]
    );
}

#[test]
fn standard_mode_has_its_own_limits() {
    assert_eq!(broken(Mode::Standard, 1_000_000_000, |_| {}).len(), 7);
    let legal = |bus: &mut Recording| {
        (bus.low, bus.high, bus.hold, bus.condition, bus.free) = (4700, 5300, 3450, 4700, 4700);
    };
    assert_eq!(broken(Mode::Standard, 1_000_000_000, legal), [""; 0]);
}

#[test]
fn what_the_sampling_could_explain_is_no_violation() {
    let short = |bus: &mut Recording| (bus.low, bus.high, bus.hold) = (1000, 1500, 0);
    assert_eq!(broken(Mode::Fast, 4_000_000, short), ["tLOW"]);
    assert_eq!(broken(Mode::Fast, 2_000_000, short), [""; 0]);
}

#[test]
fn a_violation_has_its_count_and_its_worst_case() {
    let mut bus = Recording::new();
    (bus.low, bus.high) = (1000, 2000);
    bus.words("S A0+").low = 750;
    bus.words("P");
    let found = read(bus.sr(1, 999), &Default::default())
        .unwrap()
        .violations(Mode::Fast);
    assert_eq!(found.len(), 1);
    assert_eq!(
        found[0].to_string(),
        "tLOW (SCL low) is under 1.3us 10 times, down to 750ns at 0.034 ms"
    );
}

#[test]
fn the_sample_rate_is_stated_or_found_from_the_edges() {
    let rate = |text: String| {
        let rate = read(text, &Default::default()).unwrap().sample_rate();
        (rate.period, rate.is_stated)
    };
    let mut bus = Recording::usual();
    assert_eq!(rate(bus.csv()), (Time::from_ns(250), false));
    let comment = "$comment Acquisition with 2/8 channels at 12.5 MHz $end\n";
    assert_eq!(
        rate(comment.to_owned() + &bus.vcd()),
        (Time::from_ns(80), true)
    );

    // Samples at 24 MHz, rounded to nanoseconds.
    for (index, row) in bus.rows.iter_mut().enumerate() {
        row.0 = ((row.0 * 24 / 1000 + index as u64 % 5) * 1000 + 12) / 24;
    }
    assert_eq!(
        rate(bus.csv()),
        (Frequency::from_hz(24_000_000).period(), false)
    );
}
