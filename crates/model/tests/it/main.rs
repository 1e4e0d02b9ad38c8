//! The model against the datasheets and docs/design/timing.md.

mod blanking;
mod bus_timing;
mod controller;
mod deflection;
mod loops;
mod registers;
mod rig;
