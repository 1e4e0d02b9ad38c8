//! Files that are cut short, past a limit, or spoilt at random.

use std::sync::LazyLock;

use lm12xx_bench::Time;
use lm12xx_capture::{CheckOptions, Mode, Trace, check};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::common::{CHIP, assert_has, open, plain, read, replay, seeded, with};
use crate::decoded::each_form;
use crate::dump::Dump;
use crate::instruments::keysight;
use crate::recording::{PACKINGS, Recording, fst, gzipped, zipped};

#[test]
fn a_file_cut_anywhere_gives_the_transfers_before_the_cut() {
    let bus = Recording::usual();
    let whole = plain(bus.vcd()).unwrap().transfers.join(" ");
    let (vcd, csv) = (bus.vcd().into_bytes(), bus.csv().into_bytes());
    for (bytes, step) in [
        (vcd, 7),
        (csv, 7),
        (bus.sr(1, 500), 3),
        (gzipped(&bus.vcd()), 5),
    ] {
        let mut has_replayed = false;
        for length in (1..bytes.len() - 30).step_by(step) {
            let Ok(run) = plain(&bytes[..length]) else {
                assert!(!has_replayed, "{:?}", plain(&bytes[..length]));
                continue;
            };
            has_replayed = true;
            let listed = run.transfers.join(" ");
            // Cut between a fall of SCL and a move of SDA, a recording can only lose its end.
            assert!(whole.starts_with(&listed), "{length}: {listed}");
            assert_eq!(run.failure(), "");
            let is_between_rows = bytes[0] == b'T' || bytes[length - 1] == b'\n';
            if !(is_between_rows && listed.ends_with("STOP")) {
                assert_has(run.warnings, "truncated");
            }
        }
        assert!(has_replayed);
    }
}

#[test]
fn an_fst_without_its_end_has_no_names() {
    let bytes = fst(&Recording::usual().vcd(), PACKINGS[0]);
    assert_has(plain(&bytes[..bytes.len() - 20]).unwrap_err(), "truncated");
}

#[test]
fn a_huge_time_stamp_is_refused_or_shortened() {
    let vcd = Recording::usual().vcd();
    let late = format!("{vcd}#601000000000\n");
    let line = late.lines().count();
    assert_has(
        plain(&late).unwrap_err(),
        &format!(":{line}: the capture runs to 601.0 s, past the limit"),
    );
    let short = with(|options| options.max_idle = Some(Time::from_us(100)));
    assert_eq!(
        replay(&late, &short).unwrap().played.outcome.cycles,
        352 * 12 + 1
    );
    for stamp in ["18446744073709551616", &"9".repeat(500), "1e2000000000"] {
        assert_has(
            replay(format!("{vcd}#{stamp}\n"), &short).unwrap_err(),
            "past the limit",
        );
    }
}

#[test]
fn limits_are_named() {
    let long = "a".repeat(1 << 21);
    assert_has(
        plain(format!("$date {long} $end")).unwrap_err(),
        "longer than the limit of 1 MiB",
    );
    assert_has(plain(&long).unwrap_err(), "a line is longer than the limit");
    let deep = "$scope module a $end\n".repeat(100_000);
    assert_has(plain(deep).unwrap_err(), ":257: scopes are nested deeper");

    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(17 << 30).unwrap();
    assert_has(
        Trace::open(file.path()).err().unwrap(),
        "larger than the limit of 16 GiB",
    );

    let bomb = gzipped(&"\n".repeat(1 << 20));
    assert_has(plain(bomb.repeat(20)).unwrap_err(), "200 times its size");
    let description = [("metadata".into(), long.as_bytes())];
    assert_has(
        plain(zipped(description)).unwrap_err(),
        "description is larger than the limit",
    );

    // Each part claims 4 GB in the archive's directory.
    let mut sr = Recording::usual().sr(1, 100);
    for at in 0..sr.len() - 4 {
        if sr[at..].starts_with(b"PK\x01\x02") {
            sr[at + 27] = 0xF0;
        }
    }
    assert_has(
        plain(sr).unwrap_err(),
        "the unpacked data is larger than the limit",
    );
}

#[test]
fn a_session_with_a_fault_is_not_misread() {
    let session = |metadata: &str, part: &str| {
        let metadata =
            format!("[device 1]\ncapturefile=logic-1\nprobe1=SCL\nprobe2=SDA\n{metadata}");
        plain(zipped([
            ("metadata".into(), metadata.as_bytes()),
            (part.into(), &[3; 9]),
        ]))
        .unwrap_err()
    };
    assert_has(session("unitsize=1", "logic-1"), "no sample rate");
    assert_has(session("samplerate=1 MHz", "logic-1"), "no logic channels");
    assert_has(
        session("unitsize=1\nsamplerate=1 MHz", "logic-1-2"),
        "part 1 is missing",
    );
    assert_has(
        session("unitsize=1\nsamplerate=1 MHz", "logic-1"),
        "no I²C traffic",
    );
    assert_has(
        plain(zipped([("meta.json".into(), &b"{}"[..])])).unwrap_err(),
        "not a sigrok session",
    );

    let mut sr = Recording::usual().sr(1, 1 << 20);
    let name = sr.windows(9).position(|it| it == b"logic-1-1").unwrap();
    sr[name + 60] ^= 0x10;
    assert_has(plain(sr).unwrap_err(), "damaged");
}

static SEEDS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let (bus, dump) = (Recording::usual(), Dump::new(CHIP).reset().idle(20).text());
    let iso = bus.csv_with("Time;SCL;SDA;VB", ";", |ns| {
        format!("2024-01-01T00:00:00,{ns:09}Z")
    });
    let mut seeds = vec![bus.sr(1, 300), bus.sr(2, 1 << 20), gzipped(&bus.csv())];
    seeds.extend(PACKINGS.map(|packing| fst(&bus.vcd(), packing)));
    seeds.push(fst(&dump, PACKINGS[0]));
    seeds.extend([bus.vcd(), bus.csv(), iso, dump].map(String::into_bytes));
    seeds.extend(each_form().map(String::into_bytes));
    seeds.push(keysight().as_bytes()[..3000].to_vec());
    seeds
});

/// Takes a file as far as it goes. What it gives does not matter, so long as it gives something.
fn survive(bytes: &[u8]) -> bool {
    let options = with(|options| options.max_idle = Some(Time::from_us(10)));
    if let Ok(capture) = read(bytes, &options) {
        capture.violations(Mode::Standard);
    }
    let checked = open(bytes).and_then(|trace| check(trace, CHIP, &CheckOptions::default()));
    replay(bytes, &options).is_ok() || checked.is_ok()
}

fn splinter() -> impl Strategy<Value = Vec<u8>> {
    let words = [
        "$end",
        "$var",
        "$upscope $end",
        "#",
        "\"",
        "\n",
        "e99",
        "[-2147483648:9]",
        "-",
        "é",
    ];
    prop_oneof![
        prop::collection::vec(any::<u8>(), 1..3),
        prop::collection::vec(Just(0xFF), 1..11),
        prop::collection::vec(Just(0), 0..9),
        prop::collection::vec(Just(b'9'), 0..45),
        prop::sample::select(words.to_vec()).prop_map(Vec::from),
    ]
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    #[ignore = "a campaign of the sign-off"]
    fn no_damage_makes_a_reader_panic(
        seed in any::<Index>(),
        edits in prop::collection::vec((any::<Index>(), splinter(), any::<bool>()), 1..4),
    ) {
        let mut bytes = seed.get(&SEEDS).clone();
        for (place, splinter, overwrites) in edits {
            let at = place.index(bytes.len());
            let end = bytes.len().min(at + splinter.len() * usize::from(overwrites));
            bytes.splice(at..end, splinter);
        }
        survive(&bytes);
    }

    #[test]
    #[ignore = "a campaign of the sign-off"]
    fn nor_does_noise(seed in any::<Index>(), kept in 0..18usize, noise in any::<Vec<u8>>()) {
        prop_assert!(!survive(&[&seed.get(&SEEDS)[..kept], &noise].concat()));
    }
}

/// Sizes are what the FST reader trusts, so every byte is tried at its extremes.
#[test]
#[ignore = "a campaign of the sign-off"]
fn no_byte_of_an_fst_makes_the_reader_abort_or_loop() {
    assert!(SEEDS[..SEEDS.len() - 1].iter().all(|seed| survive(seed)));
    for seed in &SEEDS[3..6] {
        for (at, value) in (0..seed.len()).flat_map(|at| [0, 5, 0x7F, 0xFF].map(|it| (at, it))) {
            let mut bytes = seed.clone();
            bytes[at] = value;
            _ = read(bytes, &Default::default());
        }
    }
}
