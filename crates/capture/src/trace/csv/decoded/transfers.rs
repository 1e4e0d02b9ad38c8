//! From a decoded table's rows to whole transfers.

use super::bus::Bus;
use super::values::Number;
use crate::error::{Result, refuse};
use crate::trace::{Femtos, Levels, Reading, Sink};

/// An acknowledge of `None` was not recorded.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Start,
    Stop,
    /// The address as it is shown, whether it is a read's, and its acknowledge.
    Address(Number, bool, Option<bool>),
    /// The same for the next byte, whose transfer may have begun already, with its packet's number.
    Packet(Number, bool, Option<u64>),
    Byte(Number, Option<bool>),
}

impl Event {
    /// The address as it is shown, and whether it is a read's.
    pub fn call(self) -> Option<(Number, bool)> {
        match self {
            Self::Address(shown, is_read, _) | Self::Packet(shown, is_read, _) => {
                Some((shown, is_read))
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub time: Femtos,
    pub event: Event,
}

/// Drives `rows`, of which at least one has an address. `has_conditions` is Logic 2's mark: its
/// tables list each START and STOP, and show 7-bit addresses.
pub(super) fn play(
    rows: Vec<Row>,
    has_conditions: bool,
    levels: Levels,
    sink: Sink,
    reading: &mut Reading,
) -> Result {
    let is_ascii = rows.iter().any(|row| {
        matches!(row.event, Event::Byte(Number::Ascii(_), _))
            || matches!(row.event.call(), Some((Number::Ascii(_), _)))
    });
    let byte = |number: Number| number.byte(is_ascii);
    let calls = rows.iter().filter_map(|row| row.event.call());
    let calls = Vec::from_iter(calls.map(|(shown, is_read)| (byte(shown), is_read)));
    let bits = address_bits(&calls, has_conditions, reading)?;
    reading.is_decoded = true;
    reading.notes.push(format!(
        "the file is a table of decoded bytes, with addresses of {bits} bits: \
         the bus timing{} of our making",
        if has_conditions {
            " is"
        } else {
            " and the STOPs are"
        }
    ));

    let mut bus = Bus::new(levels, sink, rows[0].time)?;
    // The open transfer's address byte and count of bytes, and whether a START awaits its address.
    let (mut open, mut is_started, mut strays) = (None, false, 0);
    for Row { time, event } in with_addresses(rows, reading) {
        if let Event::Address(shown, is_read, _) = event
            && !is_started
        {
            // A read that follows the write of a pointer has a repeated START, by custom.
            let write = byte(shown) << (8 - bits) & !1;
            if !(is_read && open == Some((write, 1))) {
                bus.stop()?;
            }
            bus.now = bus.now.max(time);
            bus.start()?;
        }
        bus.now = bus.now.max(time);
        match (event, &mut open) {
            (Event::Start, _) => bus.start()?,
            (Event::Stop, _) => bus.stop()?,
            (Event::Address(shown, is_read, ack), _) => {
                let address = byte(shown) << (8 - bits) & !1 | u8::from(is_read);
                open = Some((address, 0));
                bus.byte(address, ack)?;
            }
            (Event::Byte(value, ack), Some((_, count))) => {
                *count += 1;
                bus.byte(byte(value), ack)?;
            }
            _ => strays += 1,
        }
        is_started = matches!(event, Event::Start);
        open = open.filter(|_| !is_started && !bus.is_idle);
    }
    if strays > 0 {
        let doubt = format!("{strays} of the bytes follow no address, and are left out");
        reading.doubts.push(doubt);
    }
    if !has_conditions && reading.cut.is_none() {
        bus.stop()?;
    }
    bus.finish()
}

/// Whether addresses are shown as 7 bits or as 8, which is a setting that Logic 1 does not record.
fn address_bits(calls: &[(u8, bool)], is_seven_by_default: bool, reading: &Reading) -> Result<u8> {
    let fits_seven = calls.iter().all(|call| call.0 < 0x80);
    let fits_eight = calls
        .iter()
        .all(|&(shown, is_read)| is_read || shown & 1 == 0);
    let seen = std::collections::BTreeSet::from_iter(calls);
    let has_pair = seen
        .iter()
        .any(|&&(shown, is_read)| is_read && shown & 1 == 1 && seen.contains(&(shown - 1, false)));
    let calls_target = |shift| calls.iter().any(|it| Some(it.0 >> shift) == reading.target);
    Ok(
        match (reading.address_bits, calls_target(0), calls_target(1)) {
            (Some(7), ..) if !fits_seven => refuse!("an address is over 0x7F, so it has 8 bits"),
            (Some(bits @ (7 | 8)), ..) => bits,
            _ if !fits_seven => 8,
            _ if !fits_eight || is_seven_by_default => 7,
            _ if has_pair => 8,
            (_, true, false) => 7,
            (_, false, true) => 8,
            _ => refuse!(
                "the table does not say whether its addresses have 7 bits or 8, so 0x{0:02X} may be \
             0x{0:02X} or 0x{1:02X}: give `--address-bits 7` or `8`",
                calls[0].0,
                calls[0].0 >> 1
            ),
        },
    )
}

/// Puts an address where each packet begins.
fn with_addresses(rows: Vec<Row>, reading: &mut Reading) -> Vec<Row> {
    let packets = Vec::from_iter(rows.iter().filter_map(|row| match row.event {
        Event::Packet(_, _, packet) => Some((row.time, packet)),
        _ => None,
    }));
    // Logic 2 can write this form too, but does not number the packets. There, a gap with room
    // for an address is the only sign of a new transfer.
    let is_numbered = packets.iter().any(|it| it.1 != packets[0].1);
    let gaps = packets.windows(2).map(|pair| pair[1].0 - pair[0].0);
    let byte_time = gaps.filter(|&gap| gap > 0 && !is_numbered).min();
    let (mut open, mut before, mut guesses) = (None, 0, 0);
    let place = |Row { time, event }| {
        let event = match event {
            Event::Packet(shown, is_read, packet) => {
                let gap = time - std::mem::replace(&mut before, time);
                if open.replace((packet, shown, is_read)) == open {
                    byte_time.filter(|byte_time| gap >= 2 * byte_time)?;
                    guesses += 1;
                }
                Event::Address(shown, is_read, Some(true))
            }
            Event::Byte(_, ack) if ack == Some(true) || open.is_some_and(|it| !it.2) => event,
            // A refused address, or the last byte of a read.
            _ => {
                open = None;
                event
            }
        };
        Some(Row { time, event })
    };
    let rows = rows.into_iter().filter_map(place).collect();
    if guesses > 0 {
        reading.doubts.push(format!(
            "the packets are not numbered, so {guesses} of the transfers are told apart only by \
             the gaps between bytes: Logic 2's data table has each START and STOP"
        ));
    }
    rows
}
