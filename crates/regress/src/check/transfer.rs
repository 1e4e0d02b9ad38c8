//! Follows transfers byte by byte: the pointer, what is written, and what the core must answer.

use lm12xx_bench::Time;
use lm12xx_model::Chip;

use super::facts::{self, Target};
use super::registers::{Change, Partial, Registers};
use super::sda::{Owed, Sda};
use super::wires::Event;
use crate::coverage::{Bus, Hits, Point};

/// From the fall that ends a byte to the outputs.
const WRITE_TIME: Time = Time::from_us(1);

/// In the order of the coverage axis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Address,
    Pointer,
    Write,
    Read,
    Idle,
    /// Until a legal START or STOP, the core may be doing anything.
    Lost,
}

/// A byte read from STATUS, which the core took no earlier than `since`.
#[derive(Clone, Copy)]
pub(super) struct StatusRead {
    pub value: u8,
    pub since: u64,
}

pub(super) struct Transfer {
    target: Target,
    pub phase: Phase,
    /// Bits of this byte that have ended; 8 in the acknowledge.
    bits: u8,
    byte: u8,
    pointer: Option<u8>,
    sending: Partial,
    last_byte_end: Time,
    /// What the last data byte of this transfer did, where that is worth a bin.
    after: Option<Bus>,
    pub sda: Sda,
    pub registers: Registers,
    pub status: Option<StatusRead>,
}

impl Transfer {
    pub fn new(chip: Chip) -> Self {
        Self {
            target: facts::target(chip),
            phase: Phase::Idle,
            bits: 0,
            byte: 0,
            pointer: None,
            sending: Partial::UNKNOWN,
            last_byte_end: Time::ZERO,
            after: None,
            sda: Sda::UNKNOWN,
            registers: Registers::new(chip),
            status: None,
        }
    }

    pub fn power_on(&mut self, time: Time) {
        (self.phase, self.pointer, self.after) = (Phase::Idle, Some(0), None);
        let due = (time + WRITE_TIME).cycle();
        self.registers.begin(Change::Reset, due);
        self.sda.owe(Owed::Release, time);
    }

    #[inline]
    pub fn follow(&mut self, event: Event, is_pulled: bool, hits: &mut Hits) {
        match (event, self.phase) {
            (Event::Fall(..) | Event::Runt | Event::Unclear, Phase::Lost) => {}
            (Event::Runt, Phase::Idle) => {}
            (Event::Fall(time, _), Phase::Idle) => {
                hits.hit_if(
                    self.after.is_some(),
                    Point::Bus,
                    Bus::ClocksAfterNack as usize,
                );
                if !self.sda.is_at_rest() {
                    self.sda.owe(Owed::Release, time);
                }
            }
            (Event::Fall(time, bit), _) => {
                let owed = bit.map_or(Owed::Release, |bit| {
                    self.end_bit(time, bit, is_pulled, hits)
                });
                self.sda.owe(owed, time);
            }
            (Event::Start | Event::Stop, phase) => {
                let is_stop = matches!(event, Event::Stop);
                hits.cross(
                    Point::Cut,
                    [is_stop.into(), phase as usize, self.bits.into()],
                );
                self.phase = if is_stop { Phase::Idle } else { Phase::Address };
                (self.bits, self.after) = (0, None);
            }
            (Event::Runt | Event::Unclear, _) => {
                hits.hit(Point::Bus, Bus::OutsideFastMode as usize);
                (self.phase, self.pointer, self.sda) = (Phase::Lost, None, Sda::UNKNOWN);
                self.registers.forget();
            }
        }
    }

    #[inline]
    fn end_bit(&mut self, time: Time, bit: bool, is_pulled: bool, hits: &mut Hits) -> Owed {
        if self.bits == 8 {
            return self.end_acknowledge(bit);
        }
        let is_read = self.phase == Phase::Read;
        self.byte = self.byte << 1 | u8::from(if is_read { !is_pulled } else { bit });
        self.bits += 1;
        match self.bits {
            8 => self.end_byte(time, hits),
            _ if is_read => self.data_bit(),
            _ => Owed::Release,
        }
    }

    fn end_byte(&mut self, time: Time, hits: &mut Hits) -> Owed {
        let byte = self.byte;
        let since = std::mem::replace(&mut self.last_byte_end, time).cycle();
        let is_held = self.registers.bit(self.target.incr);
        match self.phase {
            Phase::Address => return self.address(hits),
            Phase::Pointer => {
                self.pointer = Some(byte);
                return Owed::Acknowledge(byte);
            }
            Phase::Write => self.write(time, hits),
            _ => self.read(since, hits),
        }
        let is_read = self.phase == Phase::Read;
        self.pointer = self.pointer.zip(is_held).map(|(pointer, is_held)| {
            let wraps = pointer == 0xFF;
            let way = if is_held { 0 } else { 1 + usize::from(wraps) };
            hits.cross(Point::Pointer, [is_read.into(), way]);
            pointer.wrapping_add((!is_held).into())
        });
        match is_read {
            true => Owed::Release,
            false => Owed::Acknowledge(byte),
        }
    }

    fn address(&mut self, hits: &mut Hits) -> Owed {
        let (address, own) = (self.byte >> 1, self.target.address);
        if address == own {
            return Owed::Acknowledge(self.byte);
        }
        let wrong = address ^ own;
        hits.hit_if(
            wrong.is_power_of_two(),
            Point::NearAddress,
            wrong.ilog2() as usize,
        );
        hits.hit_if(address == 0, Point::Bus, Bus::GeneralCall as usize);
        hits.hit_if(
            address >> 2 == 0x1E,
            Point::Bus,
            Bus::TenBitAddress as usize,
        );
        self.phase = Phase::Idle;
        Owed::Release
    }

    fn write(&mut self, time: Time, hits: &mut Hits) {
        let Some(address) = self.pointer else {
            return self.registers.forget();
        };
        let (byte, old) = (self.byte, self.registers.byte(address));
        hits.access(Point::Write, address);
        for bit in (0..8).filter(|bit| (old.value ^ byte) & old.known & 1 << bit != 0) {
            hits.cross(
                Point::Bit,
                [address.into(), bit, usize::from(byte >> bit & 1)],
            );
        }
        if let Some(bin) = self.after.take() {
            hits.hit(Point::Bus, bin as usize);
        }
        let facts::Bit(incr, place) = self.target.incr;
        if address == incr && old.bit(place) == Some(byte >> place & 1 == 0) {
            self.after = Some(Bus::ByteAfterIncrChange);
        }
        let mut change = Change::Write(address, byte);
        if address == self.target.reset && byte & 1 == 1 {
            (change, self.after) = (Change::Reset, Some(Bus::ByteAfterSoftReset));
        }
        self.registers.begin(change, (time + WRITE_TIME).cycle());
    }

    fn read(&mut self, since: u64, hits: &mut Hits) {
        let Some(address) = self.pointer else { return };
        hits.access(Point::Read, address);
        let value = self.byte;
        if self.pointer == self.target.status {
            self.status = Some(StatusRead { value, since });
        } else {
            self.registers.learn(address, value);
        }
    }

    fn end_acknowledge(&mut self, is_high: bool) -> Owed {
        self.bits = 0;
        self.phase = match self.phase {
            Phase::Address if self.byte & 1 == 1 => Phase::Read,
            Phase::Address => Phase::Pointer,
            Phase::Read if is_high => {
                self.after = Some(Bus::ClocksAfterNack);
                Phase::Idle
            }
            Phase::Read => Phase::Read,
            _ => Phase::Write,
        };
        if self.phase != Phase::Read {
            return Owed::Release;
        }
        self.sending = match self.pointer {
            None => Partial::UNKNOWN,
            status if status == self.target.status => Partial {
                value: 0,
                known: 0xF0,
            },
            Some(address) => self.registers.byte(address),
        };
        self.data_bit()
    }

    fn data_bit(&self) -> Owed {
        let (address, bit) = (self.pointer, 7 - self.bits);
        let level = self.sending.bit(bit);
        Owed::Data {
            address,
            bit,
            level,
        }
    }
}
