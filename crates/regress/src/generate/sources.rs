//! Real video sources, and what the fine core must make of clean ones.

use lm12xx_bench::{Format, Frequency, Pulse, Span, Step, SyncKind, Video};

use super::horizontal::EQPRM;
use super::script::{FAST, Script};

/// Seeds of one theme are this far apart.
const ROUND: u64 = 20;

impl Script {
    /// Each listed source in turn, through both fields once the loops have settled; then a mixture
    /// that nothing is promised for.
    pub(super) fn real_source(&mut self) {
        self.i2c(FAST);
        let kind = self.seed / ROUND % 7;
        let format = match kind {
            0 | 1 => named("480i"),
            2 => named(self.dice.pick(&["480i", "576i", "1080i", "1080i50"])),
            6 => named(self.dice.pick(&["480i", "576i", "480p", "576p"])),
            _ if self.dice.flip() => named(self.dice.pick(&["480i", "576i"])),
            _ => &Format::ALL[self.dice.below(Format::ALL.len() as u64) as usize],
        };
        let mut video = Video::new(format);
        video.negative = self.dice.one_in(3);
        // Any slower, and fields of 50 Hz would be out of range.
        video.offset = self.dice.range(0..=300) as i32;
        video.delay = Some(self.dice.ns(300_000..=400_000));
        let plain_or_composite = self.dice.pick(&[SyncKind::Separate, SyncKind::Composite]);
        match kind {
            0 | 1 => {
                let step = self.dice.corner(300..=12_000) as i32;
                video.head_switch_ns = if kind == 0 { -step } else { step };
                video.sync = plain_or_composite;
            }
            2 => video.sync = SyncKind::Composite,
            3 => video.sync = SyncKind::And,
            4 => video.sync = SyncKind::Xor,
            5 => {
                video.missing = self.dice.corner(6..=12) as u32;
                video.missing_at = self.dice.below(5) as u32;
            }
            _ => {
                (video.protected, video.sync) =
                    (self.dice.corner(1..=10) as u32, plain_or_composite)
            }
        }
        self.push(Step::Video(Some(video)));
        if video.negative {
            self.write("SYNCPOL", 0x38);
        }
        if !self.dice.one_in(4) {
            self.flyback();
        }
        let data = vec![self.dice.byte(), EQPRM];
        self.write_at(self.address_of("HPOS"), data);
        self.push(Step::Wait(Span::MilliFields(4_500)));
        self.read("STATUS");

        video.sync = self.dice.pick(&SyncKind::ALL);
        (video.missing, video.protected) = (self.dice.below(40) as u32, self.dice.below(11) as u32);
        (video.head_switch_ns, video.delay) = (self.dice.range(0..=8_000) as i32 - 4_000, None);
        self.push(Step::Video(Some(video)));
        self.push(Step::Wait(Span::MilliFields(800)));
    }

    /// A rate near 31.468 kHz for long enough to show its jitter, and then single codes of HPOS.
    pub(super) fn fine_phase(&mut self) {
        self.start_near_31_khz();
        let hpos = self.dice.range(3..=252) as u8;
        self.write_at(self.address_of("HPOS"), vec![hpos, EQPRM]);
        self.wait_lines(1_100..=1_110);
        let is_rising = self.dice.flip();
        for codes in 1..=3 {
            self.write(
                "HPOS",
                if is_rising {
                    hpos + codes
                } else {
                    hpos - codes
                },
            );
            self.wait_lines(230..=235);
        }
    }

    /// PAR and PIN_BAL over fields of 525 lines.
    pub(super) fn fine_geometry(&mut self) {
        let field = Frequency::from_millihz(self.start_near_31_khz() / 525);
        self.push(Step::VSync(Some((field, Pulse::default()))));
        let mut correction = || self.dice.corner(0..=255) as u8;
        let (par, pin_bal) = (correction(), correction());
        let data = vec![self.dice.byte(), EQPRM, par, pin_bal];
        self.write_at(self.address_of("HPOS"), data);
        self.push(Step::Wait(Span::fields(4)));
    }

    /// Starts a sync within 0.5 % of 31.468 kHz, and gives its rate in millihertz.
    fn start_near_31_khz(&mut self) -> u64 {
        self.i2c(FAST);
        self.scan_mode(*named("480p").mode(), 0);
        if !self.dice.one_in(4) {
            self.flyback();
        }
        let rate = self.dice.range(31_312_000..=31_624_000);
        self.push(Step::HSync(Some((
            Frequency::from_millihz(rate),
            Pulse::default(),
        ))));
        rate
    }
}

fn named(name: &str) -> &'static Format {
    Format::named(name).expect("themes name formats")
}
