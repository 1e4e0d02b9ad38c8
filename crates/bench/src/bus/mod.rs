//! A passive reader of the I²C bus: from levels to bytes, registers and transfers.

mod decoder;
mod lines;
mod transfer;

pub use decoder::{BusEvent, Byte, Decoder};
pub use lines::{LineDecoder, Symbol};
pub use transfer::{Transfer, TransferLog};
