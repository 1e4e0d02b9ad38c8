//! Replays bytes as a file.

use std::io::Write;

use lm12xx_bench::{Bench, Lockstep, TransferLog};
use lm12xx_capture::{Capture, Error, Played, Replay, ReplayOptions, Trace};
use lm12xx_model::Chip;
use proptest::test_runner::{Config, RngSeed};

pub const CHIP: Chip = Chip::Lm1262;

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1262),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn open(bytes: impl AsRef<[u8]>) -> Result<Trace, Error> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    Trace::open(file.path())
}

pub fn with(change: impl FnOnce(&mut ReplayOptions)) -> ReplayOptions {
    let mut options = ReplayOptions::default();
    change(&mut options);
    options
}

pub fn target(address: u8) -> ReplayOptions {
    with(|options| options.target = Some(address))
}

pub fn read(bytes: impl AsRef<[u8]>, options: &ReplayOptions) -> Result<Capture, Error> {
    Capture::read(open(bytes)?, options)
}

#[derive(Debug)]
pub struct Run {
    pub played: Played,
    /// Each with its time in the recording.
    pub timed: Vec<(u64, String)>,
    pub transfers: Vec<String>,
    pub warnings: String,
    pub notes: String,
    pub scenario: String,
}

impl Run {
    pub fn failure(&self) -> String {
        let failure = self.played.outcome.failure.as_ref();
        failure.map(ToString::to_string).unwrap_or_default()
    }
}

pub fn replay(bytes: impl AsRef<[u8]>, options: &ReplayOptions) -> Result<Run, Error> {
    let capture = read(bytes, options)?;
    let replay = Replay::new(&capture, CHIP, options)?;
    let mut log = TransferLog::default();
    let played = replay.play(
        &mut Bench::new(Lockstep::model_only(CHIP), &mut log),
        |_| {},
    );
    let timed = Vec::from_iter(log.transfers.iter().map(|transfer| {
        let ns = capture.recorded_time(transfer.start).as_ps() / 1000;
        (ns, transfer.display(CHIP).to_string())
    }));
    Ok(Run {
        transfers: timed.iter().map(|it| it.1.clone()).collect(),
        timed,
        warnings: [capture.warnings(), &played.warnings].concat().join("\n"),
        notes: capture.notes().join("\n"),
        scenario: replay.scenario(&played)?,
        played,
    })
}

pub fn plain(bytes: impl AsRef<[u8]>) -> Result<Run, Error> {
    replay(bytes, &ReplayOptions::default())
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "no `{part}` in: {text}");
}
