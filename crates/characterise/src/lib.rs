//! Measures the LM1229 core's horizontal PLL at its pins, and sets each figure against its bound.
//!
//! Nothing here knows how the loop is built: each trial is a scenario, and each figure comes from
//! the true times of edges on `hsync_i`, `hflyback_i`, `hdrive_o` and `hlock_o`.
//!
//! ```
//! use std::num::NonZeroU16;
//!
//! use lm12xx_bench::Lockstep;
//! use lm12xx_characterise::{Figure, Mode, characterise};
//! use lm12xx_model::Chip;
//!
//! let pair = || Lockstep::model_only(Chip::Lm1229);
//! let report = characterise(Mode::ALL[6], NonZeroU16::MIN, &pair).unwrap();
//! assert!(report.figures.iter().all(Figure::is_met));
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod edges;
mod figure;
mod measure;
mod mode;
mod precision;
mod sources;
mod transient;
mod trial;

pub use figure::{Bound, Figure, Quantity, Row};
pub use measure::{Report, characterise};
pub use mode::Mode;
pub use precision::{DATASHEET_JITTER_NS, fine_steps, jitter, jitter_format};
pub use sources::ride_through;
pub use transient::Transient;
pub use trial::Stopped;
