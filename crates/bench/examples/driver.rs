//! A small LM1262 driver, tested against the real RTL with the model comparing every clock.

use std::{error::Error, fs, path::Path};

use embedded_hal::i2c::I2c;
use lm12xx_bench::Lockstep;
use lm12xx_model::{Chip, Controller, Core, Pin, Speed};
use lm12xx_verilator::{Library, Options, Source};

/// The driver. It knows only `embedded-hal`, so the same code runs on a microcontroller.
struct Preamp<I>(I);

impl<I: I2c> Preamp<I> {
    const ADDRESS: u8 = 0x6E;
    const RED_GAIN: u8 = 0x00;
    const CONTRAST: u8 = 0x03;
    const VBL: u8 = 0x0B;
    const RESET: u8 = 0x0F;

    /// Resets the chip, and has it hold contrast changes for the vertical blanking on pin 13.
    fn new(mut i2c: I) -> Result<Self, I::Error> {
        i2c.write(Self::ADDRESS, &[Self::RESET, 0x01])?;
        i2c.write(Self::ADDRESS, &[Self::VBL, 0x02])?;
        Ok(Self(i2c))
    }

    fn set_gains(&mut self, [red, green, blue]: [u8; 3]) -> Result<(), I::Error> {
        self.0
            .write(Self::ADDRESS, &[Self::RED_GAIN, red, blue, green])
    }

    /// The classic mistake: on this chip blue comes before green.
    fn set_gains_buggy(&mut self, [red, green, blue]: [u8; 3]) -> Result<(), I::Error> {
        self.0
            .write(Self::ADDRESS, &[Self::RED_GAIN, red, green, blue])
    }

    fn dim(&mut self, steps: u8) -> Result<(), I::Error> {
        let mut contrast = [0];
        self.0
            .write_read(Self::ADDRESS, &[Self::CONTRAST], &mut contrast)?;
        let dimmed = contrast[0].saturating_sub(steps);
        self.0.write(Self::ADDRESS, &[Self::CONTRAST, dimmed])
    }
}

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The test. A mismatch between model and RTL comes out of the driver as a bus error.
fn test_driver(rtl: &Source, buggy: bool) -> Outcome {
    let rtl = Library::build(Chip::Lm1262, rtl, &Options::default())?.instantiate(1);
    let mut bus = Controller::new(Lockstep::new(Chip::Lm1262, rtl), Speed::Fast);

    let mut preamp = Preamp::new(&mut bus)?;
    match buggy {
        false => preamp.set_gains([10, 20, 30])?,
        true => preamp.set_gains_buggy([10, 20, 30])?,
    }
    preamp.dim(0x10)?;

    expect(&bus, "red_gain_o", 10)?;
    expect(&bus, "green_gain_o", 20)?;
    expect(&bus, "blue_gain_o", 30)?;
    expect(&bus, "contrast_o", 0x60)?;
    bus.set(Pin::VBlank, 1);
    bus.wait(12)?;
    expect(&bus, "contrast_o", 0x50)
}

fn expect(bus: &Controller<Lockstep>, name: &str, expected: u8) -> Outcome {
    let port = Chip::Lm1262.output(name).ok_or("no such port")?;
    match bus.core().outputs().get(port) {
        value if value == expected => Ok(()),
        value => Err(format!("{name} is {value}, not {expected}").into()),
    }
}

const RTL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../rtl");

/// The shipped core inside a top that sticks `vblank_i` at 1.
fn buggy_rtl() -> Outcome<Source> {
    let mut text = String::from(
        "module lm1262_core (
           input wire clk_i, rst_ni, scl_i, sda_i, hflyback_i, clamp_i, supply_ok_i,
           input wire vblank_i, sandcastle_i,
           output wire sda_oe_o, blank_o, clamp_o, dac_mix_o, dac_half_o, power_save_o,
           output wire dac4_oe_o, osd_only_o,
           output wire [1:0] osd_contrast_o,
           output wire [2:0] dc_offset_o,
           output wire [6:0] red_gain_o, blue_gain_o, green_gain_o, contrast_o,
           output wire [7:0] dac1_o, dac2_o, dac3_o, dac4_o
         );
           good_core u_core (.vblank_i(1'b1), .*);
         endmodule\n",
    );
    let list = fs::read_to_string(Path::new(RTL).join("lm1262.f"))?;
    for file in list.lines().filter(|line| line.ends_with(".v")) {
        text += &fs::read_to_string(Path::new(RTL).join(file))?.replace("lm1262_core", "good_core");
    }
    Ok(Source::Memory(vec![
        ("lm1262.f".into(), "buggy.sv\n".into()),
        ("buggy.sv".into(), text.into()),
    ]))
}

fn main() -> Outcome {
    let good_rtl = Source::Path(RTL.into());
    test_driver(&good_rtl, false)?;
    println!("good driver, good RTL: passes");

    for (case, rtl, buggy, cause) in [
        ("buggy driver", good_rtl, true, "green_gain_o is 30, not 20"),
        ("buggy RTL", buggy_rtl()?, false, "blank_o differs"),
    ] {
        let error = test_driver(&rtl, buggy).expect_err(case).to_string();
        println!("{case}: {error}");
        assert!(error.contains(cause));
    }
    Ok(())
}

#[test]
fn the_driver_passes_and_both_bugs_are_caught() -> Outcome {
    main()
}
