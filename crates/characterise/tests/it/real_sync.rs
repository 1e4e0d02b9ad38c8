//! The bounds on real sources, and on a fine core, can be missed too.

use lm12xx_bench::{Format, Lockstep};
use lm12xx_characterise::{Row, fine_steps, jitter, ride_through};
use lm12xx_model::{Core, Flag, Inputs, Model, Outputs, Part, Pin, Port};

use crate::{Distorted, Distortion};

fn missed(row: &Row) -> Vec<&str> {
    let missed = row.figures.iter().filter(|figure| !figure.is_met());
    missed.map(|figure| figure.quantity.key).collect()
}

fn on_source(format: &str, distortion: Distortion) -> Row {
    let pair = || Lockstep::rtl_only(Part::LM1229, Distorted::new(distortion));
    ride_through(Format::named(format).unwrap(), &pair).unwrap()
}

#[test]
fn a_moment_without_lock_fails_every_kind_of_sync() {
    let dropout = Distortion::Output(Flag::HLock, |pin| pin.ago(0) && pin.0.len() != 300_000);
    let row = on_source("640x480@85", dropout);
    assert_eq!((row.figures[0].value, missed(&row).len()), (Some(6.0), 7));
}

#[test]
fn a_displaced_band_of_the_picture_is_measured() {
    // Sync is seen 12 clocks, or 1 µs, late from about line 40 to line 90 of each field.
    let late = |pin: &crate::History| {
        pin.ago(12 * usize::from((30_000..70_000).contains(&(pin.0.len() % 200_200))))
    };
    let row = on_source("480i", Distortion::Input(Pin::HSync, late));
    assert_eq!(missed(&row).len(), 7, "{row:?}");
    assert!(
        row.figures[1..]
            .iter()
            .all(|figure| figure.value >= Some(900.0)),
        "{row:?}"
    );
}

/// A fine core whose edges all stay on the clock.
struct Coarse(Model);

impl Core for Coarse {
    fn run(&mut self, inputs: Inputs, limit: u64) -> u64 {
        self.0.run(inputs, limit)
    }

    fn outputs(&self) -> Outputs {
        let mut outputs = self.0.outputs();
        outputs.set(Port::HDRIVE_FINE, 0);
        outputs
    }
}

#[test]
fn edges_on_the_clock_miss_every_fine_bound() {
    let pair = &|| Lockstep::rtl_only(Part::LM1229_FINE, Coarse(Model::new(Part::LM1229_FINE)));
    let row = jitter(Some(16), pair).unwrap();
    // Rounding to a clock of 83.3 ns gives that over the root of 12.
    assert!(row.figures[0].value > Some(23.0));
    assert_eq!(missed(&row), ["rms_ns"]);
    assert_eq!(
        missed(&jitter(Some(64), pair).unwrap()),
        ["peak_to_peak_ns"]
    );
    assert_eq!(
        missed(&fine_steps(pair).unwrap()),
        ["hpos_step_ns", "bend_step_ns"]
    );
}
