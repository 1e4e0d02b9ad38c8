//! Finding the bus, and mapping other channels to pins.

use lm12xx_bench::{Bench, Lockstep};
use lm12xx_capture::{Replay, ReplayOptions};
use lm12xx_model::{Chip, Pin};

use crate::common::{CHIP, assert_has, plain, read, replay, with};
use crate::recording::Recording;

/// The channels chosen for SCL and SDA among `variables`, where `{` and `}` are scopes.
fn chosen(variables: &str, options: &ReplayOptions) -> String {
    let declare = |(code, word): (usize, &str)| match (word, word.strip_suffix('{')) {
        ("}", _) => "$upscope $end\n".into(),
        (_, Some(scope)) => format!("$scope module {scope} $end\n"),
        _ => format!(
            "$var wire {} c{code} {word} $end\n",
            if word.contains(':') { 4 } else { 1 }
        ),
    };
    let header = String::from_iter(variables.split(' ').enumerate().map(declare));
    match read(header + "$enddefinitions $end\n#0\n", options) {
        Ok(capture) => format!("{} {}", capture.channels()[0].1, capture.channels()[1].1),
        Err(error) => error.cause,
    }
}

fn named(scl: &str, sda: &str) -> ReplayOptions {
    with(|options| (options.scl, options.sda) = (Some(scl.into()), Some(sda.into())))
}

#[test]
fn the_bus_is_found_by_name() {
    for (variables, expected) in [
        ("Sda sCL", "sCL Sda"),
        ("sclk sda_oe_o sda_o scl_i sda_i", "scl_i sda_i"),
        ("i2c0_scl i2c0_sda i2c0_sda_oe", "i2c0_scl i2c0_sda"),
        ("tb{ dut{ scl sda } scl sda }", "tb.scl tb.sda"),
        (
            "core{ scl_i sda_i filter{ scl sda } }",
            "core.scl_i core.sda_i",
        ),
        ("i2cSdaOe i2cSda I2CSCL", "I2CSCL i2cSda"),
        ("ila/iic/scl ila/iic/sda", "ila/iic/scl ila/iic/sda"),
    ] {
        assert_eq!(chosen(variables, &ReplayOptions::default()), expected);
    }
}

#[test]
fn else_the_channels_are_listed() {
    let guessed = |variables| chosen(variables, &ReplayOptions::default());
    assert_has(
        guessed("D0 top{ data[3:0] }"),
        "--scl and --sda. The file has:\n  D0\n  top.data[3:0]",
    );
    assert_has(
        guessed("a{ scl sda } b{ scl sda }"),
        "several channels could be SCL",
    );
    assert_has(
        chosen("scl sda", &named("clk", "sda")),
        "no channel is named `clk`",
    );
    assert_has(chosen("scl sda", &named("sda", "sda")), "the same channel");
    assert_has(
        chosen("p[3:0] sda", &named("p", "sda")),
        "p[3:0] has 4 bits",
    );
    assert_has(
        chosen("p[3:0] sda", &named("p[4]", "sda")),
        "no channel is named",
    );
}

#[test]
fn a_name_may_be_a_path_a_number_or_a_bit() {
    assert_eq!(
        chosen(
            "t{ a{ scl sda } b{ scl sda } }",
            &named("b.scl", "/t/b/sda")
        ),
        "t.b.scl t.b.sda"
    );
    assert_eq!(chosen("D0 D1 D10", &named("0", "10")), "D0 D10");
    assert_eq!(
        chosen("Channel_0 CH1(V) x", &named("0", "ch1")),
        "Channel_0 CH1(V)"
    );
    assert_eq!(chosen("p[0] p[1]", &named("p[1]", "p[0]")), "p[1] p[0]");

    let bus = Recording::usual();
    let rows = bus
        .rows
        .iter()
        .map(|(ns, [scl, sda, _])| format!("#{ns} b{}0{} !\n", *scl as u8, *sda as u8));
    let vcd = format!(
        "$timescale 1ns $end $var wire 3 ! p [4:6] $end $enddefinitions $end\n{}",
        String::from_iter(rows)
    );
    let run = replay(vcd, &named("p[4]", "p[6]")).unwrap();
    assert_eq!(run.transfers, plain(bus.vcd()).unwrap().transfers);
}

#[test]
fn a_blanking_channel_opens_the_shadow_register() {
    let mut bus = Recording::new();
    bus.words("S DC+ 0B+ 02+ P")
        .set(2, true, 3000)
        .set(2, false, 3000);
    bus.words("S DC+ 03+ 20+ P");
    let contrast = |bus: &Recording, channel: &str| {
        let options = with(|options| options.pins = vec![(Pin::VBlank, channel.into())]);
        let capture = read(bus.csv(), &options).unwrap();
        let mut bench = Bench::new(Lockstep::model_only(CHIP), ());
        Replay::new(&capture, CHIP, &options)
            .unwrap()
            .play(&mut bench, |_| {});
        bench.outputs().get(CHIP.output("contrast_o").unwrap())
    };
    assert_eq!([contrast(&bus, "VB"), contrast(&bus, "low")], [0x60; 2]);
    assert_eq!([contrast(&bus, "!VB"), contrast(&bus, "high")], [0x20; 2]);
    bus.set(2, true, 1000).set(2, false, 1000);
    assert_eq!(contrast(&bus, "vb"), 0x20);
}

#[test]
fn a_sync_channel_locks_the_pll() {
    // 31.25 kHz is within the range of the 31.4 kHz mode, and far from the default one.
    let mut bus = Recording::new();
    bus.words("S A0- P");
    (0..250).for_each(|_| _ = bus.set(2, true, 3000).set(2, false, 29_000));
    let is_locked = |freq1: &str| {
        let pins = vec![(Pin::HSync, "VB".into()), (Pin::Freq1, freq1.into())];
        let (chip, options) = (Chip::Lm1229, with(|options| options.pins = pins));
        let capture = read(bus.vcd(), &options).unwrap();
        let mut bench = Bench::new(Lockstep::model_only(chip), ());
        Replay::new(&capture, chip, &options)
            .unwrap()
            .play(&mut bench, |_| {});
        bench.outputs().get(chip.output("hlock_o").unwrap())
    };
    assert_eq!([is_locked("low"), is_locked("float")], [1, 0]);
}

#[test]
fn an_unknown_level_holds_and_is_reported() {
    let vcd = Recording::usual()
        .vcd()
        .replace("#6000\n0!\n0\"", "#6000\n0!\nx\"");
    let run = plain(vcd).unwrap();
    assert_eq!((run.played.reached, run.failure()), (3, String::new()));
    assert_has(run.warnings, "la.SDA is unknown (x)");
}
