//! The loops that criterion times.

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use lm12xx_bench::{Bench, Lockstep, Observer, WaveOptions, Waves};
use lm12xx_model::{Core, Model};
use lm12xx_verilator::{Library, Options, Source};

use crate::baseline::Baseline;
use crate::stimulus::Stimulus;
use crate::table::{Figure, Figures};

pub fn measure(criterion: &mut Criterion, stimulus: &Stimulus, dir: &Path, figures: &mut Figures) {
    let chip = stimulus.scenario.chip;
    let source = Source::Path(crate::project("rtl"));
    let library = Library::build(chip, &source, &Options::default()).expect("the RTL");
    let baseline = Baseline::build(stimulus, dir);
    let pair = || Lockstep::new(chip, library.instantiate(0));

    let mut group = criterion.benchmark_group(chip.name());
    group
        .throughput(Throughput::Elements(stimulus.cycles))
        .sampling_mode(SamplingMode::Flat)
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(3));
    let mut bench = |figure: Figure, time: &dyn Fn(u64) -> Duration| {
        group.bench_function(format!("{figure:?}"), |bencher| {
            bencher.iter_custom(|repeats| {
                let took = time(repeats);
                figures.add_rate(figure, stimulus.cycles * repeats, took);
                took
            });
        });
    };

    bench(Figure::Baseline, &|repeats| baseline.time(repeats));
    bench(Figure::Lockstep, &timed(|| play(stimulus, pair(), ())));
    let rtl = || Lockstep::rtl_only(chip, library.instantiate(0));
    bench(Figure::Rtl, &timed(|| play(stimulus, rtl(), ())));
    let model = || Lockstep::model_only(chip);
    bench(Figure::Model, &timed(|| play(stimulus, model(), ())));
    bench(Figure::ModelStepped, &timed(|| step_each_clock(stimulus)));
    let with_waveform = || {
        let (pair, path) = (pair(), dir.join("speed.vcd"));
        let mut waves = Waves::create(&path, &pair, WaveOptions::default()).expect("a waveform");
        play(stimulus, pair, &mut waves);
        waves.close(None).expect("a waveform");
    };
    bench(Figure::Waveform, &timed(with_waveform));
    group.finish();
}

fn timed(work: impl Fn()) -> impl Fn(u64) -> Duration {
    move |repeats| {
        let start = Instant::now();
        (0..repeats).for_each(|_| work());
        start.elapsed()
    }
}

fn play(stimulus: &Stimulus, pair: Lockstep, observer: impl Observer) {
    let outcome = Bench::new(pair, observer).play(&stimulus.scenario);
    assert_eq!((outcome.failure, outcome.cycles), (None, stimulus.cycles));
}

/// As the C interface and `lm12xx check` drive the model: one call for each clock.
fn step_each_clock(stimulus: &Stimulus) {
    let mut model = Model::new(stimulus.scenario.chip);
    for &(inputs, cycles) in &stimulus.runs {
        (0..cycles).for_each(|_| _ = black_box(model.run(inputs, 1)));
    }
    assert_eq!(model.outputs(), stimulus.last_outputs);
}
