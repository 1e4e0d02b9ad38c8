//! The progress bar, which is drawn only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use lm12xx_regress::{Options, Results};

pub struct Progress {
    bar: ProgressBar,
    goal: Goal,
}

#[derive(Clone, Copy)]
enum Goal {
    Tests,
    Cycles,
    Bins,
}

impl Progress {
    pub fn new(tests: u64, options: &Options) -> Self {
        let (goal, length, unit) = match (options.cycles, options.until_covered) {
            (0, false) => (Goal::Tests, tests, "tests"),
            (0, true) => (Goal::Bins, 0, "bins"),
            (cycles, _) => (Goal::Cycles, cycles, "cycles"),
        };
        let template =
            format!("{{wide_bar}} {{human_pos}}/{{human_len}} {unit} {{elapsed}} {{msg}}");
        let style = ProgressStyle::with_template(&template).expect("a valid template");
        let bar = ProgressBar::new(length).with_style(style);
        let bar = bar.with_finish(ProgressFinish::AndClear);
        Self { bar, goal }
    }

    pub fn show(&self, results: &Results) {
        if self.bar.is_hidden() {
            return;
        }
        let totals = results.totals();
        self.bar.set_position(match self.goal {
            Goal::Tests => totals.tests(),
            Goal::Cycles => totals.cycles,
            Goal::Bins => {
                let bins = results.coverage.bins();
                self.bar.set_length(bins as u64);
                (bins - results.coverage.holes().count()) as u64
            }
        });
        if totals.failed > 0 {
            self.bar.set_message(format!("{} failed", totals.failed));
        }
    }

    pub fn announce(&self, work: &'static str) {
        self.bar.set_message(work);
    }
}
