//! Captures and dumps that the tests write themselves, on the model.

mod as_saved;
mod channels;
mod check;
mod common;
mod damaged;
mod decoded;
mod doubts;
mod dump;
mod instruments;
mod recording;
mod replay;
mod saved;
mod timing;
