//! Reads our waveforms back with the `vcd` crate's parser.

use std::fs;

use lm12xx_bench::{Bench, Clock, Lockstep, Terms, Time, WaveOptions, Waves};
use lm12xx_model::{Chip, Model};
use lm12xx_verilator::{Library, Options, Source};
use vcd::Command;

use crate::common::{flipped, scenario};

/// The waveform and the layout of a run in which `contrast_o` goes wrong in `cycle`.
fn dump(cycle: u64, options: WaveOptions) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a b.vcd");
    let pair = flipped(
        Chip::Lm1262,
        Chip::Lm1262.output("contrast_o").unwrap().lsb,
        cycle,
    );
    let mut waves = Waves::create(&path, &pair, options).unwrap();
    let steps = scenario("chip lm1262\ni2c 400kHz\nwrite VBL 2\nwrite CONTRAST 0x20\nwait 100us");
    let outcome = Bench::new(pair, &mut waves).play(&steps);
    assert!(!path.exists(), "nothing is in place until the end");
    let layout = waves.close(outcome.failure.as_ref()).unwrap();
    (
        fs::read_to_string(path).unwrap(),
        fs::read_to_string(layout).unwrap(),
    )
}

fn changes(dump: &str, path: &str) -> Vec<(u64, String)> {
    let mut parser = vcd::Parser::new(dump.as_bytes());
    let path: Vec<_> = path.split('.').collect();
    let code = parser
        .parse_header()
        .unwrap()
        .find_var(&path)
        .expect(path[0])
        .code;
    let (mut now, mut found) = (None, Vec::new());
    for command in parser.map(Result::unwrap) {
        let (id, value) = match command {
            Command::Timestamp(time) => {
                assert!(now.replace(time) < Some(time), "time runs forward");
                continue;
            }
            Command::ChangeScalar(id, value) => (id, value.to_string()),
            Command::ChangeVector(id, value) => (id, value.to_string()),
            Command::ChangeString(id, value) => (id, value.replace("\\040", " ")),
            other => panic!("{other:?}"),
        };
        found.extend((id == code).then_some((now.unwrap(), value)));
    }
    found
}

fn values(dump: &str, path: &str) -> Vec<String> {
    changes(dump, path)
        .into_iter()
        .map(|(_, value)| value)
        .collect()
}

#[test]
fn a_waveform_shows_both_sides_the_bus_and_the_inner_state() {
    let (dump, _) = dump(2400, WaveOptions::default());
    assert_eq!(
        changes(&dump, "mismatch"),
        [
            (0, "0".into()),
            (200_000, "1".into()),
            (200_083, "0".into())
        ]
    );
    assert_eq!(values(&dump, "model.contrast_o"), ["1100000"]);
    assert_eq!(
        values(&dump, "rtl.contrast_o"),
        ["1100000", "1100001", "1100000"]
    );
    assert_eq!(
        values(&dump, "model.state.contrast_pending"),
        ["1100000", "0100000"]
    );
    // The bus is at its true time; the core gets it at the next clock edge.
    assert_eq!(
        (
            changes(&dump, "bus.sda")[1].0,
            changes(&dump, "inputs.sda_i")[1].0
        ),
        (1650, 1667)
    );
    let clock = changes(&dump, "inputs.clk_i");
    assert_eq!(
        (clock[1].0, clock[2].0, clock[4800].clone()),
        (42, 83, (200_000, "1".into()))
    );
    assert_eq!(
        (
            dump.matches(" scl $end").count(),
            dump.matches(" sda $end").count()
        ),
        (1, 1)
    );
}

#[test]
fn the_decoded_text_lies_under_the_bits_that_it_tells_of() {
    let (dump, _) = dump(2400, WaveOptions::default());
    let (scl, sda) = (changes(&dump, "bus.scl"), changes(&dump, "bus.sda"));
    let falls: Vec<_> = scl.iter().filter(|edge| edge.1 == "0").collect();
    let texts = changes(&dump, "bus.transfer");
    assert_eq!(
        texts[1..5],
        [
            (sda[1].0, "START".into()),
            (falls[0].0, "0x6E write ack".into()),
            (falls[9].0, "pointer VBL ack".into()),
            (falls[18].0, "write VBL 0x02 ack".into()),
        ]
    );
    assert_eq!(texts.last(), Some(&(sda.last().unwrap().0, "STOP".into())));
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn text_keeps_its_place_on_a_slow_bus_and_survives_a_parked_one() {
    let folder = tempfile::tempdir().unwrap();
    let (path, pair) = (
        folder.path().join("a.vcd"),
        Lockstep::model_only(Chip::Lm1269),
    );
    let mut waves = Waves::create(&path, &pair, WaveOptions::default()).unwrap();
    let steps =
        "chip lm1269\ni2c 10kHz\nstart\nsend 0xDC\nbits 0000\nwait 20ms\nbits 00111\nbits 10\nstop";
    Bench::new(pair, &mut waves).play(&scenario(steps));
    waves.close(None).unwrap();
    let dump = fs::read_to_string(path).unwrap();
    let texts = changes(&dump, "bus.transfer");
    assert_eq!(
        texts[2],
        (changes(&dump, "bus.scl")[1].0, "0x6E write ack".into())
    );
    // Every edge of the clock, through stamps of one to eight digits.
    let clock = changes(&dump, "inputs.clk_i");
    assert!(clock.len() > 480_000);
    for (edge, (ns, level)) in clock.iter().enumerate() {
        assert_eq!(*ns, (edge as f64 * 1000.0 / 24.0).round() as u64);
        assert_eq!(level, ["1", "0"][edge % 2]);
    }
    assert!(texts[3].0 > 20_000_000 && texts[3].1 == "pointer CONTRAST ack");
    let (scl, sda) = (changes(&dump, "bus.scl"), changes(&dump, "bus.sda"));
    assert_eq!(texts[4], (scl[scl.len() - 6].0, "unfinished byte".into()));
    assert_eq!(texts[5], (sda[sda.len() - 1].0, "STOP".into()));
}

#[test]
fn the_layout_marks_the_mismatch_and_names_only_signals_that_exist() {
    let (dump, layout) = dump(2400, WaveOptions::default());
    let zoom = layout.lines().find(|line| line.starts_with('*')).unwrap();
    assert_eq!(zoom.split(' ').nth(1), Some("200000"));
    let traces: Vec<_> = layout
        .lines()
        .map(|line| line.split_once("} ").map_or(line, |(_alias, path)| path))
        .filter(|line| line.starts_with(char::is_alphabetic))
        .collect();
    assert_eq!(
        traces[..4],
        [
            "mismatch",
            "step",
            "model.contrast_o[6:0]",
            "rtl.contrast_o[6:0]"
        ]
    );
    for trace in traces {
        assert!(
            !changes(&dump, trace.split('[').next().unwrap()).is_empty(),
            "{trace}"
        );
    }
}

#[test]
fn a_window_opens_with_the_values_of_that_moment() {
    let mut options = WaveOptions::default();
    options.window = Time::from_us(180)..Time::from_us(190);
    let (dump, _) = dump(2400, options);
    assert_eq!(
        changes(&dump, "model.state.contrast_pending"),
        [(180_000, "0100000".into())]
    );
    assert_eq!(changes(&dump, "mismatch"), [(180_000, "0".into())]);
    assert_eq!(changes(&dump, "inputs.clk_i").last().unwrap().0, 190_000);
}

#[test]
fn the_clock_the_ports_and_the_marker_follow_the_rate_of_the_design() {
    for megahertz in [8.0, 12.288, 27.0, 50.0, 100.0] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.vcd");
        let mut terms = Terms::default();
        terms.clock = Clock::from_hz((megahertz * 1e6) as u64).unwrap();
        let pair = Lockstep::rtl_only(Chip::Lm1269, Model::new(Chip::Lm1269)).with_terms(terms);
        let mut waves = Waves::create(&path, &pair, WaveOptions::default()).unwrap();
        let steps = scenario("chip lm1269\nwait 11us\nexpect contrast_o 0");
        let failure = Bench::new(pair, &mut waves).play(&steps).failure.unwrap();
        let layout = fs::read_to_string(waves.close(Some(&failure)).unwrap()).unwrap();

        let dump = fs::read_to_string(path).unwrap();
        let clock = changes(&dump, "inputs.clk_i");
        for (edge, (ns, level)) in clock.iter().enumerate() {
            assert!((*ns as f64 - edge as f64 * 500.0 / megahertz).abs() < 0.52);
            assert_eq!(level, ["1", "0"][edge % 2]);
        }
        assert_eq!(clock.len() as u64, 2 * failure.cycle + 3);
        assert_eq!(changes(&dump, "inputs.rst_ni")[1].0, clock[8].0);
        let marker = clock[2 * failure.cycle as usize].0;
        assert!(marker >= 12_000 && layout.contains(&format!(" {marker} -1")));
    }
}

/// The shipped LM1269 for 2 s, with a traced `copy` of that chip and a window round the write.
/// Gives the waveform, the layout, and why they lack inner signals.
fn traced(copy: Chip) -> (String, String, Option<String>) {
    let (chip, folder) = (Chip::Lm1269, tempfile::tempdir().unwrap());
    let mut build = Options::default();
    build.trace = true;
    let source = Source::Path(concat!(env!("CARGO_MANIFEST_DIR"), "/../../rtl").into());
    let rtl = |chip| {
        Library::build(chip, &source, &build)
            .unwrap()
            .instantiate(1)
    };
    let (path, pair) = (folder.path().join("a.vcd"), Lockstep::new(chip, rtl(chip)));
    let mut options = WaveOptions::default();
    options.window = Time::from_ns(1_999_900_030)..Time::from_ms(2001);
    options.inner = Some(Box::new(rtl(copy)));
    let mut waves = Waves::create(&path, &pair, options).unwrap();
    let steps = "chip lm1269\nwait 2s\nwrite CONTRAST 0x20\nstart\nsend 0xDC nack";
    let failure = Bench::new(pair, &mut waves).play(&scenario(steps)).failure;
    let trouble = waves.why_no_inner_signals(failure.as_ref());
    let layout = waves.close(failure.as_ref()).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    let [dump, layout] = [path, layout].map(|path| fs::read_to_string(path).unwrap());
    (dump, layout, trouble)
}

#[test]
fn inner_signals_fill_a_window_after_a_long_wait() {
    let (dump, layout, trouble) = traced(Chip::Lm1269);
    assert_eq!(trouble, None);
    let inner = changes(&dump, "rtl.lm1269_core.contrast_o");
    assert_eq!(inner[0], (1_999_900_030, "1100000".into()));
    assert_eq!(inner, changes(&dump, "rtl.contrast_o"));
    assert!(layout.contains("-fan-in") && layout.contains("phase_q"));
}

#[test]
fn a_traced_copy_that_behaves_otherwise_is_not_shown() {
    let (dump, layout, trouble) = traced(Chip::Lm1262);
    assert!(
        trouble
            .unwrap()
            .contains("differs from the tested one at cycle")
    );
    assert!(!dump.contains("lm1269_core") && !layout.contains("fan-in"));
    assert_eq!(values(&dump, "rtl.contrast_o"), ["1100000", "0100000"]);
}
