//! The regression on the model and on bent copies of it, which need no Verilator.

mod bent;
mod checkers;
mod generate;
mod results;
mod shrinking;
mod unknowns;
