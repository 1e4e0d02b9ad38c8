use embedded_hal::i2c::{Error, ErrorKind, I2c, NoAcknowledgeSource, Operation};
use lm12xx_model::{Chip, Controller, Core, Flag, I2cError, Inputs, Model, Outputs, Speed};

enum Fault {
    Halt,
    Sda { pulled: bool },
}

/// A model that goes wrong after some cycles.
struct Failing(Model, u64, Fault);

impl Core for Failing {
    fn run(&mut self, inputs: Inputs, _: u64) -> u64 {
        self.1 = self.1.saturating_sub(1);
        self.0.run(inputs, 1)
    }

    fn outputs(&self) -> Outputs {
        let mut outputs = self.0.outputs();
        if let Self(_, 0, Fault::Sda { pulled }) = *self {
            outputs.set(Flag::SdaOe.port(), pulled.into());
        }
        outputs
    }

    fn halted(&self) -> Option<&str> {
        matches!(self, Self(_, 0, Fault::Halt)).then_some("mismatch")
    }
}

fn failing(after: u64, fault: Fault) -> Controller<Failing> {
    Controller::new(Failing(Model::new(Chip::Lm1262), after, fault), Speed::Fast)
}

#[test]
fn adjacent_operations_of_one_direction_share_a_start() {
    let mut bus = Controller::new(Model::new(Chip::Lm1229), Speed::Standard);
    let (mut first, mut second) = ([0; 1], [0; 2]);
    let mut operations = [
        Operation::Write(&[0x05]),
        Operation::Write(&[0x11, 0x22]),
        Operation::Read(&mut first),
        Operation::Read(&mut second),
        Operation::Read(&mut []),
        Operation::Write(&[0x04, 0x33]),
    ];
    bus.transaction(0x5D, &mut operations).unwrap();
    assert_eq!((first, second), ([0x80], [0x0C, 0x00]));
    assert_eq!(
        [4, 5, 6].map(|a| bus.core().register(a)),
        [0x33, 0x11, 0x22]
    );
}

#[test]
fn the_bus_works_again_after_a_wrong_address() {
    let mut bus = Controller::new(Model::new(Chip::Lm1262), Speed::Fast);
    let error = bus.write(0x5D, &[0x00]).unwrap_err();
    assert_eq!(
        error.kind(),
        ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address)
    );
    assert_eq!(bus.write(0x6E, &[]), Ok(()));
}

#[test]
fn what_the_bus_cannot_carry_is_refused() {
    let mut bus = Controller::new(Model::new(Chip::Lm1262), Speed::Fast);
    let message = bus.write(0xDC, &[0x00]).unwrap_err().to_string();
    assert_eq!(
        message,
        "0xDC is not a 7-bit address: leave out the R/W bit (0x6E)"
    );
    assert_eq!(bus.read(0x6E, &mut []), Err(I2cError::EmptyRead));
}

#[test]
fn a_core_that_misuses_sda_is_an_error() {
    // The address byte is over by cycle 320.
    let error = failing(320, Fault::Sda { pulled: false }).write(0x6E, &[0x03]);
    assert_eq!(
        error.unwrap_err().kind(),
        ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data)
    );
    let error = failing(320, Fault::Sda { pulled: true }).write(0x6E, &[0x03]);
    assert_eq!(error, Err(I2cError::SdaHeldLow));
}

#[test]
fn a_halt_in_any_cycle_of_a_transfer_is_an_error() {
    // Bus free, START, nine clocks, the STOP's clock, bus free.
    let length = 18 + 12 + 9 * 30 + 30 + 18;
    for address in [0x6E, 0x10] {
        for after in 0..=length {
            let result = failing(after, Fault::Halt).write(address, &[]);
            assert_eq!(result, Err(I2cError::Halted("mismatch".into())));
        }
    }
    assert_eq!(failing(length + 1, Fault::Halt).write(0x6E, &[]), Ok(()));
}
