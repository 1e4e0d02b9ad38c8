//! The LM1229's retrace, blanking pulse, vertical protection and corrections over the field.

use lm12xx_bench::{Equalising, Frequency, Noise, Pulse, Step, Time};
use lm12xx_model::{CLOCK_HZ, Pin, ScanMode};

use super::horizontal::{EQPRM, HPCOFF};
use super::script::Script;

impl Script {
    /// PAR and PIN_BAL over fields of any length, many of them short so that more fit.
    pub(super) fn geometry(&mut self) {
        if self.dice.flip() {
            return self.real_geometry();
        }
        let mut raster = self.start_raster();
        self.flyback();
        let heht = self.dice.pick(&[EQPRM, EQPRM, 0, EQPRM | HPCOFF]);
        let data = vec![self.dice.byte(), heht, self.dice.byte(), self.dice.byte()];
        self.write_at(self.address_of("HPOS"), data);
        if self.dice.one_in(3) {
            raster.pulse.equalising = Some(Equalising::Lines(9));
            self.hsync(raster);
        }
        for _ in 0..2 {
            let lines = match self.dice.below(8) {
                0 | 1 => self.dice.range(61..=66),
                2 => self.dice.range(260..=600),
                _ => self.dice.range(67..=140),
            };
            // A few clocks more, so that the retrace walks through the line.
            let clocks = lines * raster.clocks * 1000 / raster.rate + self.dice.below(40);
            let rate = Frequency::from_millihz(CLOCK_HZ * 1000 / clocks);
            self.push(Step::VSync(Some((rate, Pulse::default()))));
            for _ in 0..4 {
                self.wait_lines(lines / 2..=lines);
                let name = self.dice.pick(&["PAR", "PIN_BAL"]);
                self.write_any(name);
            }
        }
    }

    /// One setting over steady fields of a real rate, which is what the pins can be held to.
    fn real_geometry(&mut self) {
        let mut raster = self.choose_raster();
        // The longest line makes the most clocks of a correction.
        if !self.dice.one_in(3) {
            raster.clocks = self.scan_mode(ScanMode::ALL[0], 0);
        }
        self.hsync(raster);
        self.flyback();
        let mut correction = || self.dice.corner(0..=255) as u8;
        let (par, pin_bal) = (correction(), correction());
        let data = vec![self.dice.byte(), EQPRM, par, pin_bal];
        self.write_at(self.address_of("HPOS"), data);
        let rate = Frequency::from_hz(self.dice.range(50..=120));
        self.push(Step::VSync(Some((rate, Pulse::default()))));
        self.wait(rate.period() * 3);
    }

    /// Retrace and the blanking pulse, from pulses at any distance.
    pub(super) fn retrace(&mut self) {
        let raster = self.start_raster();
        if self.dice.one_in(3) {
            self.push(Step::HSync(None));
        }
        self.write("GLOBAL", 0x10);
        let longest = self.dice.pick(&[127, 64, 33, 20]);
        for round in 0..16 {
            let lines = match round {
                0 => self.dice.corner(longest / 2..=longest),
                _ => self.dice.below(8),
            };
            if self.dice.one_in(4) {
                let (width, after) = (self.dice.cycles(1..=30), self.racing_a_write());
                self.glitch(Pin::VFlyback, width, Some(after));
            }
            self.write("VBLANK", lines as u8);
            let width = self.dice.cycles(1..=2 * raster.clocks);
            self.glitch(Pin::VFlyback, width, None);
            self.wait_lines(if round == 0 { lines } else { 0 }..=lines + 3);
            match self.dice.below(5) {
                0 => {
                    let (level, after) = (self.dice.flip(), self.racing_a_write());
                    self.set_after(Pin::VSync, level, after);
                    self.write_any("SYNCPOL");
                }
                1 => {
                    // Edges dense enough to meet each other, and the start of a line.
                    let pin = self.dice.pick(&[Pin::VSync, Pin::VFlyback]);
                    let (width, every) = (self.dice.cycles(1..=2), self.dice.cycles(3..=12));
                    self.push(Step::Noise(pin, Some(Noise { width, every })));
                    self.wait_lines(1..=3);
                    self.push(Step::Noise(pin, None));
                }
                _ => {
                    let width = self.dice.cycles(1..=200);
                    self.glitch(Pin::VSync, width, None);
                }
            }
        }
    }

    /// Real fields, and the tens of milliseconds that the two time-outs take.
    pub(super) fn vertical_loss(&mut self) {
        let raster = self.start_raster();
        let mut pulse = Pulse::default();
        pulse.negative = self.dice.flip();
        let polarity = u8::from(!pulse.negative) << 1 | u8::from(!raster.pulse.negative);
        let protection = self.dice.pick(&[0x00, 0x00, 0x20]);
        self.write("SYNCPOL", protection | polarity);
        let data = vec![self.dice.byte(), EQPRM, self.dice.byte(), self.dice.byte()];
        self.write_at(self.address_of("HPOS"), data);
        let rate = Frequency::from_hz(self.dice.corner(50..=120));
        self.push(Step::VSync(Some((rate, pulse))));
        let delay = self.dice.ns(1_000..=50_000);
        self.push(Step::VFlyback(Some((delay, Pulse::default()))));
        self.wait(rate.period() + Time::from_us(400));
        self.push(Step::VFlyback(None));
        if !self.dice.one_in(3) {
            self.push(Step::VSync(None));
        }
        self.wait(Time::from_ms(38));
        self.read("STATUS");
        self.wait(Time::from_ms(13));
        self.read("STATUS");
        if protection != 0 || self.dice.flip() {
            for protection in [0x20, 0x00] {
                self.write("SYNCPOL", protection | polarity);
                self.read("STATUS");
            }
        }
        self.set(Pin::VFlyback, 1);
        self.read("STATUS");
        // The field after a free-running one is drawn with its scale.
        self.wait_lines(50..=300);
    }
}
