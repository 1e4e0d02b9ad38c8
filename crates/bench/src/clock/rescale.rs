//! Fits a test that was written for 12 MHz to an LM1229 whose clock is a little off.

use lm12xx_model::{CLOCK_HZ, Feature};

use crate::video::WHOLE_RATE;
use crate::{Amount, Clock, Frequency, Scenario, Span, Step, Time};

/// Shorter times are the bus's, or bounds that the specification gives in real time.
const SHORTEST_SCALED: Time = Time::from_us(10);

impl Scenario {
    /// This test with its sync, its long waits and its measurements scaled to `clock`, as the
    /// LM1229's own rates are. The bus keeps its timing, and so does all of another chip's test.
    #[must_use]
    pub fn at_clock(mut self, clock: Clock) -> Self {
        if !self.chip.has(Feature::Deflection) || clock == Clock::NOMINAL {
            return self;
        }
        let scale = |time: &mut Time| *time = time.scaled(CLOCK_HZ, clock.hz());
        let rate = |rate: &mut Frequency| rate.0 = Time(rate.0).scaled(clock.hz(), CLOCK_HZ).0;
        let long = |span: &mut Span| match span {
            Span::Time(time) if *time >= SHORTEST_SCALED => scale(time),
            _ => {}
        };
        for step in &mut self.steps {
            match step {
                Step::HSync(Some((source, pulse))) | Step::VSync(Some((source, pulse))) => {
                    rate(source);
                    pulse
                        .delay
                        .iter_mut()
                        .chain(&mut pulse.width)
                        .for_each(scale);
                }
                Step::Video(Some(video)) => {
                    let faster = clock.hz() as f64 / CLOCK_HZ as f64;
                    let rate = f64::from(WHOLE_RATE + video.offset) * faster;
                    video.offset = rate.round() as i32 - WHOLE_RATE;
                    video.head_switch_ns = (f64::from(video.head_switch_ns) / faster) as i32;
                    video.delay.iter_mut().for_each(scale);
                }
                Step::Wait(span)
                | Step::WaitUntil { within: span, .. }
                | Step::Expect {
                    hold: Some(span), ..
                } => long(span),
                Step::Measure(measurement) => {
                    long(&mut measurement.over);
                    for amount in [&mut measurement.value, &mut measurement.within] {
                        match amount {
                            Amount::Frequency(value) => rate(value),
                            Amount::Span(Span::Time(time)) => scale(time),
                            _ => {}
                        }
                    }
                }
                _ => {}
            }
        }
        self
    }
}
