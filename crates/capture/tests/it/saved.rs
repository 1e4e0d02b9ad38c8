//! A capture saved as a scenario.

use lm12xx_bench::{Bench, Lockstep, Outcome, Scenario, TransferLog};
use lm12xx_model::Pin;
use proptest::prelude::*;

use crate::common::{CHIP, assert_has, plain, replay, seeded, target, with};
use crate::recording::Recording;

fn run(text: &str) -> (Outcome, Vec<String>) {
    let (scenario, mut log) = (
        Scenario::parse(text).unwrap().remove(0),
        TransferLog::default(),
    );
    let outcome = Bench::new(Lockstep::model_only(CHIP), &mut log).play(&scenario);
    let transfers = log.transfers.iter().map(|it| it.display(CHIP).to_string());
    (outcome, transfers.collect())
}

#[test]
fn whole_transfers_become_single_steps() {
    let text = plain(Recording::usual().vcd()).unwrap().scenario;
    let steps = text
        .lines()
        .filter(|it| !it.starts_with(['#']) && !it.starts_with("wait"));
    let expected = [
        "chip lm1262",
        "i2c 400kHz",
        "write CONTRAST 0x20",
        "other 0x50 write 0x55",
        "read CONTRAST 2 expect 0x20 0x80",
    ];
    assert_eq!(Vec::from_iter(steps), expected);
    assert_eq!(run(&text).0.failure, None);
}

#[test]
fn a_wrong_answer_fails_in_the_scenario_too() {
    let text = plain(Recording::new().words("S DD+ 61- P").vcd())
        .unwrap()
        .scenario;
    assert_has(run(&text).0.failure.unwrap(), "is 0x60, expected 0x61");
}

#[test]
fn pins_keep_their_times_in_and_between_transfers() {
    let mut bus = Recording::new();
    bus.words("S DC+ 0B+").set(2, true, 0).words("02+ P");
    bus.now = 1_000_000;
    bus.set(2, false, 500_000);
    let options = with(|options| options.pins = vec![(Pin::VBlank, "VB".into())]);
    let text = replay(bus.vcd(), &options).unwrap().scenario;
    assert_has(&text, "set vblank_i 1 after 46us\nwrite VBL 0x02\n");
    assert_has(&text, "set vblank_i 0\nwait 500us\n");
    assert_eq!(run(&text).0.cycles, 1504 * 12 + 1);
}

fn word() -> impl Strategy<Value = String> {
    prop_oneof![
        3 => prop::sample::select(vec!["S A0+", "S A1+", "P S A0+", "P S A1+", "S D0+", "P", "S"]).prop_map(String::from),
        4 => (0..16u8, any::<bool>()).prop_map(|(byte, ack)| format!("{byte:02X}{}", if ack { '+' } else { '-' })),
        2 => any::<u8>().prop_map(|byte| format!("{byte:02X}+")),
        1 => "b[01]{1,8}",
    ]
}

proptest! {
    #![proptest_config(seeded(400))]

    /// Broken transfers and blocked STOPs included.
    #[test]
    fn any_traffic_is_saved_as_a_scenario_that_does_the_same(words in prop::collection::vec(word(), 0..24)) {
        let vcd = Recording::new().words(&format!("S A0+ {} P", words.join(" "))).vcd();
        let replayed = replay(vcd, &target(0x50)).unwrap();
        prop_assert_eq!(replayed.failure(), "");
        let (outcome, transfers) = run(&replayed.scenario);
        prop_assert_eq!(outcome.failure, None);
        prop_assert_eq!(outcome.registers, replayed.played.outcome.registers);
        prop_assert_eq!(transfers, replayed.transfers);
    }
}
