//! The loop allocates nothing, so a longer run allocates no more.

use lm12xx_bench::{Bench, Lockstep, Observer, Progress, Sample, WaveOptions, Waves};
use lm12xx_model::Chip;

use crate::common::{rtl, scenario};

/// The allocations in `rounds` of busy stimulus, after as many rounds as buffers need to grow.
fn allocations(pair: Lockstep, observer: impl Observer, rounds: usize) -> u64 {
    let setup = "chip lm1229\ni2c 400kHz\nhsync 15.734kHz jitter 80ns\nvsync 120Hz\nflyback 2us\n\
                 noise hsync_i 100ns every 1ms\nwrite HEHT 0x88\nwait 100 lines";
    let round = "chip lm1229\nwrite DAC1 0x12 0xFF\nread DAC1 2 expect 0x12 0xFF\n\
                 glitch scl 40ns after 3us\nwait 2 lines\nexpect dac1_o 0x12";
    let (setup, round) = (scenario(setup), scenario(round));
    let mut bench = Bench::new(pair, observer);
    bench.power_on().unwrap();
    let mut play = |steps: &[_], rounds| {
        let all = std::iter::repeat_n(steps, rounds).flatten();
        all.for_each(|step| bench.step(step).unwrap());
    };
    play(&setup.steps, 1);
    play(&round.steps, 100);
    allocation_counter::measure(|| play(&round.steps, rounds)).count_total
}

fn pair() -> Lockstep {
    Lockstep::new(Chip::Lm1229, rtl(Chip::Lm1229, 0))
}

#[test]
fn lockstep_allocates_nothing() {
    assert_eq!(allocations(pair(), (), 300), 0);
}

#[test]
fn a_waveform_is_streamed() {
    let (folder, pair) = (tempfile::tempdir().unwrap(), pair());
    let path = folder.path().join("a.vcd");
    let waves = Waves::create(&path, &pair, WaveOptions::default()).unwrap();
    // A signal's line is kept when it first takes a small value, and a few come late.
    assert!(allocations(pair, waves, 300) < 100);
}

#[test]
fn an_observer_that_allocates_is_noticed() {
    struct Hoarder(Vec<String>);
    impl Observer for Hoarder {
        fn sample(&mut self, sample: &Sample) -> Progress {
            self.0.push(sample.cycle.to_string());
            Ok(())
        }
    }
    assert!(allocations(pair(), Hoarder(Vec::new()), 1) > 100);
}
