//! One periodic source, or one stage that answers an output.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::Rng;

use crate::{Pulse, Time};

/// A random time from zero to `most`.
pub(super) fn up_to(random: &mut ChaCha8Rng, most: Time) -> Time {
    if most == Time::ZERO {
        most
    } else {
        Time(random.next_u64() % most.0.saturating_add(1))
    }
}

/// The edges of a pulse that have yet to come.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    pub leading: Time,
    pub trailing: Time,
}

impl Edges {
    pub const NONE: Self = Self {
        leading: Time::NEVER,
        trailing: Time::NEVER,
    };

    pub fn new(leading: Time, width: Time) -> Self {
        Self {
            leading,
            trailing: leading + width,
        }
    }

    pub fn next(&self) -> Time {
        self.leading.min(self.trailing)
    }

    /// Passes the next edge, and says whether it was the leading one.
    pub fn pass(&mut self) -> bool {
        let is_leading = self.leading <= self.trailing;
        *(if is_leading {
            &mut self.leading
        } else {
            &mut self.trailing
        }) = Time::NEVER;
        is_leading
    }
}

pub(super) struct PulseTrain {
    pub pulse: Pulse,
    /// The period of a source, or the delay of a stage; `None` while it is off.
    pub interval: Option<Time>,
    pub width: Time,
    /// When a source's next pulse is due, before jitter.
    pub due: Time,
    pub edges: Edges,
    pub active: bool,
    /// Whether a video source sets `active`, while the train itself is off.
    pub from_video: bool,
}

impl PulseTrain {
    pub fn off() -> Self {
        let pulse = Pulse::default();
        Self {
            pulse,
            interval: None,
            width: Time::ZERO,
            due: Time::NEVER,
            edges: Edges::NONE,
            active: false,
            from_video: false,
        }
    }

    /// The level of its pin.
    pub fn level(&self) -> u8 {
        u8::from(self.active != self.pulse.negative)
    }

    /// Takes new settings. A pulse under way ends as it would have, unless the train stops.
    pub fn configure(
        &mut self,
        settings: Option<(Time, Pulse)>,
        usual_width: impl Fn(Time) -> Time,
    ) {
        self.active &= !std::mem::take(&mut self.from_video);
        self.interval = settings.map(|(interval, _)| interval);
        match settings {
            Some((interval, pulse)) => {
                (self.pulse, self.width) = (pulse, pulse.width.unwrap_or(usual_width(interval)));
            }
            None => {
                *self = Self {
                    pulse: self.pulse,
                    ..Self::off()
                }
            }
        }
    }

    /// Sets when a source's next pulse is due: after its delay, or else in its running phase.
    pub fn start(&mut self, now: Time) {
        match self.pulse.delay {
            _ if self.interval.is_none() => {}
            Some(delay) => self.due = now + delay,
            None if self.due == Time::NEVER => self.due = now,
            None => {}
        }
    }

    /// Plans a pulse for `time`, plus jitter. The end of one under way is kept if it comes first.
    pub fn plan(&mut self, time: Time, random: &mut ChaCha8Rng) {
        self.edges.leading = time + up_to(random, self.pulse.jitter);
    }

    /// Passes the next edge, and says whether it was the leading one.
    pub fn pass(&mut self, width: Time) -> bool {
        let at = self.edges.next();
        self.active = self.edges.pass();
        if self.active {
            self.edges.trailing = at + width;
        }
        self.active
    }
}
