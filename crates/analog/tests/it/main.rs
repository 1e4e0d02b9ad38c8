//! The analog model against the datasheets.

mod fields;
mod part;
mod rows_deflection;
mod rows_lm1229;
mod rows_lm126x;
mod table;
mod video;
