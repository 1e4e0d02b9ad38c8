//! Results do not depend on threads or shards, and a merge takes only a whole run.

use lm12xx_bench::Lockstep;
use lm12xx_model::{Chip, Pin};
use lm12xx_regress::{MergeError, Merger, Options, Results, Shard, Stop, Suite};

use crate::bent::Bent;

const CHIPS: [Chip; 2] = [Chip::Lm1262, Chip::Lm1269];

fn suite(seed: u64, tests: u64) -> Suite {
    Suite::new(&CHIPS, seed, tests, "test".into())
}

fn run(suite: &Suite, set: impl FnOnce(&mut Options), bend: fn(Bent, Chip) -> Bent) -> Results {
    let mut options = Options::default();
    set(&mut options);
    suite.run(
        &options,
        |chip, _| Lockstep::new(chip, bend(Bent::model(chip), chip)),
        |_| (),
    )
}

fn good(core: Bent, _: Chip) -> Bent {
    core
}

fn two_bugs(core: Bent, chip: Chip) -> Bent {
    let port = chip.output("dac3_o").unwrap();
    core.stuck(Pin::Clamp, 0).port(port, |_, code| code & !1)
}

fn shard(suite: &Suite, which: &str) -> Results {
    let results = run(
        suite,
        |options| options.shard = which.parse().unwrap(),
        two_bugs,
    );
    Results::from_json(&results.to_json().to_string()).unwrap()
}

fn merge(parts: &[&Results]) -> Result<Results, MergeError> {
    let mut merger = Merger::default();
    for (index, &part) in parts.iter().enumerate() {
        merger.add(format!("file{index}"), part.clone())?;
    }
    merger.finish()
}

#[test]
fn threads_change_nothing() {
    let ways: [fn(&mut Options); 3] = [|_| (), |o| o.most_failures = 1, |o| o.cycles = 2_000_000];
    for (way, bend) in ways.into_iter().zip([two_bugs, two_bugs, good]) {
        let with = |jobs: usize| {
            let set = |options: &mut Options| {
                way(options);
                options.jobs = jobs.try_into().unwrap();
            };
            run(&suite(5, 10), set, bend)
        };
        assert_eq!(with(1), with(7));
    }
}

#[test]
fn merged_shards_equal_the_whole_run() {
    let suite = suite(5, 10);
    let whole = run(&suite, |_| (), two_bugs);
    assert!(whole.totals().passed > 0 && whole.totals().failed > 0);
    for count in [1, 2, 3, 7] {
        let parts = Vec::from_iter(
            (1..=count)
                .rev()
                .map(|i| shard(&suite, &format!("{i}/{count}"))),
        );
        assert_eq!(merge(&Vec::from_iter(&parts)).unwrap(), whole);
    }
}

#[test]
fn a_merge_refuses_anything_but_each_shard_once() {
    let [one, two] = ["1/2", "2/2"].map(|which| shard(&suite(5, 3), which));
    let refusal = |parts: &[&Results]| merge(parts).unwrap_err().to_string();
    assert_eq!(refusal(&[]), "there are no results to merge");
    assert_eq!(refusal(&[&one]), "missing shards: 2 of 2");
    assert_eq!(
        refusal(&[&one, &two, &one]),
        "shard 1/2 is repeated, in file0 and file2"
    );
    for (other, which, what) in [
        (suite(6, 3), "2/2", "the seed"),
        (suite(5, 4), "2/2", "the number of tests"),
        (suite(5, 3), "2/3", "the number of shards"),
        (
            Suite::new(&CHIPS[..1], 5, 3, "test".into()),
            "2/2",
            "the chips",
        ),
        (Suite::new(&CHIPS, 5, 3, "edited".into()), "2/2", "the RTL"),
    ] {
        let refusal = refusal(&[&one, &shard(&other, which)]);
        assert!(refusal.contains(what), "{refusal}");
    }
    let cut = run(&suite(5, 10), |options| options.most_failures = 1, two_bugs);
    assert_eq!(
        (cut.stopped, cut.has_passed()),
        (Some(Stop::Failures), false)
    );
    assert!(refusal(&[&cut]).contains("is incomplete"));
}

#[test]
fn stored_results_that_are_foreign_newer_or_edited_are_refused() {
    let json = run(&suite(5, 3), |_| (), two_bugs).to_json();
    let refusal = |text: &str| Results::from_json(text).map(drop).unwrap_err().to_string();
    assert!(refusal(&json.to_string()[..100]).contains("cut short"));
    assert!(refusal("[1]").contains("not the results"));
    assert!(refusal(r#"{"error": "no Verilator"}"#).contains("no Verilator"));
    for (pointer, value, cause) in [
        ("/version", serde_json::json!(2), "format version 2"),
        ("/failures", serde_json::json!([]), "damaged"),
        ("/verdict", "pass".into(), "damaged"),
        ("/shard", "0/0".into(), "damaged"),
        ("/plan/chips", serde_json::json!([]), "damaged"),
        ("/plan/tests", u64::MAX.into(), "damaged"),
        ("/chips/lm1262/passed", 99.into(), "damaged"),
    ] {
        let mut edited = json.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        assert!(refusal(&edited.to_string()).contains(cause), "{pointer}");
    }
}

#[test]
fn shards_are_counted_from_one_and_share_tests_evenly() {
    for bad in ["0/2", "3/2", "1/0", "1", "a/b", "-1/2", "1/999999"] {
        assert!(bad.parse::<Shard>().is_err(), "{bad}");
    }
    let shares = (1..=7).map(|index| format!("{index}/7").parse::<Shard>().unwrap().share(100));
    let shares = Vec::from_iter(shares);
    assert_eq!(shares.iter().sum::<u64>(), 100);
    assert!(shares.iter().all(|share| (14..=15).contains(share)));
}

#[test]
fn failures_are_grouped_by_cause() {
    let results = run(&suite(1, 20), |_| (), two_bugs);
    let groups = results.groups();
    let mut causes = Vec::from_iter(
        groups
            .iter()
            .map(|group| group.shortest.cause.signals.join(" ")),
    );
    causes.sort();
    assert_eq!(causes, ["clamp_o", "dac3_o"]);

    // One fault behind many registers is one cause.
    let every_gain = |core: Bent, chip: Chip| {
        let ports = chip.outputs().iter().filter(|port| port.width >= 7);
        ports.fold(core, |core, &port| core.port(port, |_, code| code & !1))
    };
    let results = run(&suite(1, 20), |_| (), every_gain);
    assert!(results.failures.len() > 20);
    assert_eq!(results.groups().len(), 1);
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn until_covered_stops_at_the_first_seed_that_fills_the_last_bin() {
    let on_model = |tests, until_covered| {
        let mut options = Options::default();
        options.until_covered = until_covered;
        let suite = Suite::new(&Chip::ALL, 70_000, tests, "model".into());
        suite.run(&options, |chip, _| Lockstep::model_only(chip), |_| ())
    };
    let covered = on_model(1, true);
    assert!(
        covered.has_passed(),
        "{:?}",
        Vec::from_iter(covered.coverage.holes())
    );
    assert!(covered.coverage.is_full());
    assert!(!on_model(covered.plan.tests - 1, false).coverage.is_full());
}

#[test]
fn a_mere_delay_is_told_from_a_bug() {
    let late = |core: Bent, _| core.late(&[Pin::Scl, Pin::Sda], 2);
    let delay = run(&suite(1, 4), |_| (), late).delay.unwrap();
    assert_eq!(Vec::from_iter(delay.cycles), [2]);
    assert!(delay.ports.contains("sda_oe_o"));
    let mute = |core: Bent, _| core.stuck(Pin::Scl, 1);
    let results = run(&suite(1, 4), |_| (), mute);
    assert_eq!(results.delay, None);
    assert_eq!(
        results.failures[0].cause.rule.as_deref(),
        Some("bus-address")
    );
}

#[test]
fn results_without_rules_or_waivers_still_open() {
    let mut object = run(&suite(1, 2), |_| (), two_bugs).to_json();
    let keys = object.as_object_mut().unwrap();
    keys.retain(|key, _| !["waivers", "needless_waivers", "delay"].contains(&key.as_str()));
    for failed in keys["failures"].as_array_mut().unwrap() {
        failed.as_object_mut().unwrap().remove("rule").unwrap();
    }
    let results = Results::from_json(&object.to_string()).unwrap();
    assert_eq!(results.failures[0].cause.rule, None);
}
