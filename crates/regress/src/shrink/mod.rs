//! Shrinks a failing scenario to a small one that fails for the same cause.

mod fuse;
mod long;
mod retime;
mod simpler;
mod trial;

use std::ops::Range;

use lm12xx_bench::{Lockstep, Scenario, Span, Step, Time};

use trial::{Judge, Trial};

/// A longer scenario is worth making shorter even if it then reads less well.
const FEW_STEPS: usize = 10;

/// The smallest scenario found that fails as `scenario` does, on the pairs that `pair` makes. It
/// breaks the same rule, keeps a reset that the failure needed, and keeps legal bus timing legal.
///
/// A scenario that passes comes back as it is. After Ctrl-C, the smallest so far does.
pub fn shrink(scenario: &Scenario, pair: impl Fn() -> Lockstep) -> Scenario {
    let pair = |_, _| pair();
    let Some((judge, trial)) = Judge::new(scenario, &pair) else {
        return scenario.clone();
    };
    let mut shrinker = Shrinker {
        judge,
        best: scenario.clone(),
        starts: Vec::new(),
    };
    shrinker.keep(scenario.steps.clone(), trial);
    shrinker.run();
    shrinker.best
}

struct Shrinker<'a> {
    judge: Judge<'a>,
    best: Scenario,
    /// When each step of `best` starts, and then when it fails.
    starts: Vec<Time>,
}

fn wait(time: Time) -> Step {
    Step::Wait(Span::Time(time))
}

impl Shrinker<'_> {
    fn run(&mut self) {
        self.drop_expectations();
        self.cut_long_waits();
        if self.shrink_repeats() {
            return;
        }
        while !self.judge.is_spent() {
            let before = self.best.steps.clone();
            self.remove_steps();
            self.cut_bursts();
            self.fuse_steps(fuse::transfer);
            self.fuse_steps(fuse::reads);
            self.move_waits();
            self.simplify_steps();
            if self.best.steps == before && before.len() > FEW_STEPS {
                self.fuse_steps(fuse::tightly);
            }
            if self.best.steps == before && before.len() > FEW_STEPS {
                self.remove_and_search();
            }
            if self.best.steps == before {
                return;
            }
        }
    }

    /// Expectations would fail as soon as the steps before them went, so they go first.
    fn drop_expectations(&mut self) {
        let steps = self.best.steps.iter().enumerate();
        let bare = steps.map(|(index, step)| simpler::bare(step, self.duration(index..index + 1)));
        let bare: Vec<_> = bare.flatten().collect();
        if bare != self.best.steps {
            self.replace(0..self.best.steps.len(), bare);
        }
    }

    /// Removes runs of steps, long ones first. Where the failure needs their time, a wait takes it.
    fn remove_steps(&mut self) {
        let mut size = self.best.steps.len();
        while size > 0 {
            // The last step is the one that fails, so runs are counted back from the one before it.
            let mut end = self.best.steps.len().saturating_sub(1);
            while end > 0 {
                let run = end.saturating_sub(size)..end;
                _ = self.replace(run.clone(), []) || self.wait_instead(run.clone());
                end = run.start.min(self.best.steps.len().saturating_sub(1));
            }
            size = if size == 1 { 0 } else { size.div_ceil(2) };
        }
        if let Some(last) = self.best.steps.len().checked_sub(1) {
            _ = self.replace(last..last + 1, []) || self.wait_instead(last..last + 1);
        }
    }

    /// Replaces a run of steps, and the waits next to it, with one wait of the same length.
    fn wait_instead(&mut self, mut run: Range<usize>) -> bool {
        let is_wait = |index: usize| matches!(self.best.steps.get(index), Some(Step::Wait(_)));
        run.start -= usize::from(run.start > 0 && is_wait(run.start - 1));
        run.end += usize::from(is_wait(run.end));
        let time = self.duration(run.clone());
        let is_as_it_was = run.len() == 1 && is_wait(run.start);
        time > Time::ZERO && !is_as_it_was && self.replace(run, [wait(time)])
    }

    /// Joins two waits across the steps between them, which keeps the time of all that follows.
    fn move_waits(&mut self) {
        let mut first = 0;
        while first < self.best.steps.len() {
            let steps = &self.best.steps;
            let mut waits = (first..steps.len()).filter(|&at| matches!(steps[at], Step::Wait(_)));
            let (Some(a), Some(b)) = (waits.next(), waits.next()) else {
                return;
            };
            let both = wait(self.duration(a..a + 1) + self.duration(b..b + 1));
            let between = steps[a + 1..b].to_vec();
            let late = between.iter().cloned().chain([both.clone()]);
            let is_joined = self.replace(a..b + 1, late)
                || self.replace(a..b + 1, [both].into_iter().chain(between));
            first = if is_joined { a } else { b };
        }
    }

    fn fuse_steps(&mut self, fuse: fuse::Rule) {
        let mut index = 0;
        while index < self.best.steps.len() {
            let fused = fuse(self.best.part(), &self.best.steps[index..]);
            if !fused.is_some_and(|(count, with)| self.replace(index..index + count, with)) {
                index += 1;
            }
        }
    }

    fn simplify_steps(&mut self) {
        // From the end, where waits are cheap to cut and make every later try shorter.
        for index in (0..self.best.steps.len()).rev() {
            while let Some(step) = self.best.steps.get(index) {
                let choices = simpler::steps(step, self.duration(index..index + 1));
                let mut choices = choices.into_iter();
                if !choices.any(|choice| self.replace(index..index + 1, [choice])) {
                    break;
                }
            }
        }
    }

    fn duration(&self, run: Range<usize>) -> Time {
        self.starts[run.end] - self.starts[run.start]
    }

    /// Makes the change if the scenario then still fails for the same cause.
    fn replace(&mut self, run: Range<usize>, with: impl IntoIterator<Item = Step>) -> bool {
        if self.judge.is_spent() {
            return false;
        }
        let mut candidate =
            Scenario::new(self.best.part(), self.best.seed, self.best.steps.clone());
        candidate.steps.splice(run, with);
        let trial = self.judge.accept(&mut candidate);
        trial
            .map(|trial| self.keep(candidate.steps, trial))
            .is_some()
    }

    /// Takes `steps` as the best, without those that come after the failure.
    fn keep(&mut self, mut steps: Vec<Step>, trial: Trial) {
        let Trial {
            failure,
            mut starts,
            ..
        } = trial;
        steps.truncate(starts.len());
        if steps.is_empty() {
            steps.push(wait(Time::from_us(1)));
            starts.push(Time::ZERO);
        }
        starts.push(failure.clock.start_of(failure.cycle + 1));
        self.best = Scenario::new(self.best.part(), self.best.seed, steps);
        self.starts = starts;
    }
}
