//! The LM1229's horizontal loops.

use std::ops::RangeInclusive;

use lm12xx_bench::{Equalising, Frequency, Noise, Pulse, Step, Time};
use lm12xx_model::{CLOCK_HZ, Pin, ScanMode};

use super::script::{FAST, Script};

// Bits of HEHT.
pub(super) const EQPRM: u8 = 0x80;
pub(super) const HOFF: u8 = 0x20;
pub(super) const HPCOFF: u8 = 0x10;

/// The line timing that a test has chosen.
#[derive(Clone, Copy)]
pub(super) struct Raster {
    pub clocks: u64,
    /// The sync's rate, in thousandths of the free-running one.
    pub rate: u64,
    pub pulse: Pulse,
}

impl Raster {
    pub fn frequency(self) -> Frequency {
        Frequency::from_hz(CLOCK_HZ * self.rate / 1000 / self.clocks)
    }
}

impl Script {
    /// Captures from any phase and rate, loses pulses, loses the sync, and captures again.
    pub(super) fn capture(&mut self) {
        let mut raster = self.start_raster();
        let heht = self.dice.pick(&[EQPRM, 0]) | self.dice.pick(&[HOFF, 0, 0]);
        self.write("HEHT", heht);
        if self.dice.flip() {
            self.flyback();
        }
        self.write_any("HPOS");
        self.wait_lines(215..=225);
        self.push(Step::SkipHSync(1 + u32::from(self.seed.is_multiple_of(3))));
        self.wait_lines(38..=42);
        for _ in 0..2 {
            self.read("STATUS");
            match self.dice.below(6) {
                0 | 1 => {
                    let count = self.dice.pick(&[3, 7, 8, 9, 36]);
                    self.push(Step::SkipHSync(count));
                    self.wait_lines(40..=45);
                }
                2 | 3 => {
                    self.equalise(raster, 6..=24);
                    self.wait_lines(5..=10);
                }
                4 => {
                    self.push(Step::HSync(None));
                    self.wait_lines(34..=50);
                    self.hsync(raster);
                }
                _ => {
                    raster.rate = self.dice.pick(&[845, 1_155, 500, 2_000, 915, 1_090]);
                    self.hsync(raster);
                    // At the edge of the range, long enough to see whether a lock is real.
                    let is_near = (900..=1_100).contains(&raster.rate);
                    self.wait_lines(if is_near { 320..=340 } else { 90..=110 });
                }
            }
        }
    }

    /// Both loops left alone for long enough to be judged, at any picture position, and then
    /// through a vertical interval's faults.
    pub(super) fn phase(&mut self) {
        let raster = self.start_raster();
        if !self.seed.is_multiple_of(3) {
            self.flyback();
        }
        let hpos = self.dice.byte() & 0x7F | u8::from(self.seed / 20 % 2 == 1) << 7;
        self.write("HPOS", hpos);
        let heht = self.dice.pick(&[EQPRM, 0]) | self.dice.pick(&[HPCOFF, 0]);
        self.write("HEHT", heht);
        self.wait_lines(440..=450);
        self.read("STATUS");
        if heht & EQPRM != 0 {
            self.equalise(raster, 6..=18);
        }
        self.wait_lines(34..=40);
        self.push(Step::SkipHSync(2));
        self.wait_lines(30..=35);
        self.write_any("HPOS");
        self.wait_lines(226..=230);
        for _ in 0..3 {
            self.write_any("HPOS");
            self.wait_lines(2..=12);
        }
    }

    /// Sync, flyback and FREQ pins at their worst, while the drive must stay within its limits.
    pub(super) fn hostile_sync(&mut self) {
        let mut raster = self.start_raster();
        self.flyback();
        let heht = self.dice.pick(&[EQPRM, 0]);
        self.write("HEHT", heht);
        self.wait_lines(50..=80);
        for _ in 0..14 {
            match self.dice.below(9) {
                0 | 1 => {
                    // A jump in phase: of a few clocks, or anywhere.
                    let mut jumped = raster;
                    let most = self.dice.pick(&[100, raster.clocks]);
                    match self.dice.flip() {
                        true => jumped.pulse.delay = Some(self.dice.cycles(0..=raster.clocks)),
                        false => jumped.pulse.jitter = self.dice.cycles(1..=most.min(110)),
                    }
                    self.hsync(jumped);
                }
                2 => {
                    raster.rate = self.dice.range(800..=1_200);
                    self.hsync(raster);
                }
                3 | 4 => {
                    let pin = self.dice.pick(&[Pin::HSync, Pin::HSync, Pin::HFlyback]);
                    let (width, every) = (self.dice.ns(80..=1_200), self.dice.ns(4_000..=90_000));
                    self.push(Step::Noise(pin, Some(Noise { width, every })));
                    self.wait_lines(2..=15);
                    self.push(Step::Noise(pin, None));
                }
                5 => {
                    let name = self.dice.pick(&["HPOS", "HPOS", "SYNCPOL"]);
                    self.write_any(name);
                }
                6 => self.odd_flyback(raster),
                7 => self.push(Step::SkipHSync(3)),
                _ => {
                    let (mode, skew) = (self.dice.pick(&ScanMode::ALL), self.dice.corner(0..=240));
                    raster.clocks = self.scan_mode(mode, skew);
                    self.hsync(raster);
                }
            }
            self.wait_lines(5..=45);
        }
        self.read("STATUS");
    }

    /// Starts a sync that can be captured, from any phase.
    pub(super) fn start_raster(&mut self) -> Raster {
        let raster = self.choose_raster();
        let mut first = raster;
        first.pulse.delay = Some(self.dice.cycles(0..=raster.clocks));
        self.hsync(first);
        raster
    }

    /// Sets a mode and a polarity. Seeds take the modes in turn.
    pub(super) fn choose_raster(&mut self) -> Raster {
        self.i2c(FAST);
        let clocks = self.scan_mode(ScanMode::ALL[(self.seed % 7) as usize], 0);
        let mut pulse = Pulse::default();
        pulse.negative = self.dice.one_in(3);
        if pulse.negative {
            self.write("SYNCPOL", 0x3A);
        }
        pulse.width = Some(self.dice.ns(300..=2_500));
        let rate = match self.dice.one_in(5) {
            true => 1_000,
            false => self.dice.corner(941..=1_059),
        };
        Raster {
            clocks,
            rate,
            pulse,
        }
    }

    pub(super) fn hsync(&mut self, raster: Raster) {
        self.push(Step::HSync(Some((raster.frequency(), raster.pulse))));
    }

    fn equalise(&mut self, raster: Raster, lines: RangeInclusive<u64>) {
        let mut equalised = raster;
        equalised.pulse.equalising = Some(Equalising::Always);
        self.hsync(equalised);
        self.wait_lines(lines);
        self.hsync(raster);
    }

    pub(super) fn flyback(&mut self) {
        let mut pulse = Pulse::default();
        pulse.width = Some(Time::from_ns(self.dice.corner(1_000..=5_000)));
        let delay = Time::from_ns(self.dice.corner(500..=3_000));
        self.push(Step::Flyback(Some((delay, pulse))));
    }

    /// A stage that is dead, too narrow, too slow or unsteady; or a good one again.
    pub(super) fn odd_flyback(&mut self, raster: Raster) {
        let (mut pulse, mut delay) = (Pulse::default(), self.dice.ns(0..=3_000));
        match self.dice.below(6) {
            0 => return self.push(Step::Flyback(None)),
            1 | 2 => pulse.width = Some(self.dice.cycles(1..=11)),
            3 => delay = self.dice.cycles(40..=raster.clocks),
            4 => pulse.jitter = self.dice.ns(100..=2_000),
            _ => return self.flyback(),
        }
        self.push(Step::Flyback(Some((delay, pulse))));
    }

    pub(super) fn any_scan_mode(&mut self) -> u64 {
        let mode = self.dice.pick(&ScanMode::ALL);
        self.scan_mode(mode, 0)
    }

    /// Sets the FREQ pins `skew` clocks apart, and gives the free-running line in clocks.
    pub(super) fn scan_mode(&mut self, mode: ScanMode, skew: u64) -> u64 {
        let [first, mut second] = mode.freq;
        if first == 2 {
            second = self.dice.below(3) as u8;
        }
        let late = (skew > 0).then(|| self.dice.pick(&[Pin::Freq1, Pin::Freq2]));
        for (pin, level) in [(Pin::Freq1, first), (Pin::Freq2, second)] {
            // A floating pin is 2 or 3.
            let level = level + u8::from(level == 2 && self.dice.flip());
            match late == Some(pin) {
                true => self.set_after(pin, level, Time::from_cycles(skew)),
                false => self.set(pin, level),
            }
        }
        mode.clocks.into()
    }
}
