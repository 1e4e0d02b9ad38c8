//! The steps in one clock of each quantity that has a fraction.
//!
//! These are the fine core's units. The plain core uses them too, so its values are the page's
//! times a power of two, and the two cores differ only where they round.

/// The stamp of an edge, and `hdrive_fine_o`.
pub const STAMP: i32 = 64;
/// The lead, the target and the aim.
pub const TARGET: i32 = 128;
/// Loop 1's phase error.
pub const PHASE: i32 = 256;
/// Loop 2's delay.
pub const DELAY: i32 = 512;
/// Loop 1's period and fraction.
pub const PERIOD: i32 = 8192;
