//! The formats that `video` names, with the numbers of CTA-861 and of VESA's DMT.

use lm12xx_model::{CLOCK_HZ, ScanMode};

/// What composite sync carries during vertical sync.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Interval {
    /// Broad pulses at twice the line rate, with as many equalising pulses before and after.
    Equalised,
    /// Broad pulses alone.
    Serrated,
    /// Tri-level sync, sliced below black. A broad pulse lasts between these pixels after each.
    TriLevel(u32, u32),
}

/// The timing of a television or VESA picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Format {
    /// Its name in a scenario.
    pub name: &'static str,
    /// Whether a frame has two fields.
    pub interlaced: bool,
    /// The active lines of a frame.
    pub rows: u32,
    /// The whole lines from the start of vertical sync to the first active one.
    pub first_active: u32,
    /// The pixel rate is the first over the second, in hertz.
    pub(super) pixel_hz: (u64, u64),
    pub(super) line_pixels: u32,
    pub(super) sync_pixels: u32,
    pub(super) vsync_half_lines: u32,
    pub(super) interval: Interval,
    lines: u32,
}

const fn hz(hz: u64) -> (u64, u64) {
    (hz, 1)
}

const HD: (u64, u64) = hz(74_250_000);
const HD_59_94: (u64, u64) = (74_250_000_000, 1001);
/// SMPTE 296M and 274M.
const TRI_720: Interval = Interval::TriLevel(260, 1540);
const TRI_1080: Interval = Interval::TriLevel(132, 1012);

/// Other names for a format.
const ALIASES: [(&str, &str); 11] = [
    ("ntsc", "480i"),
    ("pal", "576i"),
    ("240p60", "240p"),
    ("288p50", "288p"),
    ("480i59.94", "480i"),
    ("480p59.94", "480p"),
    ("576i50", "576i"),
    ("576p50", "576p"),
    ("720p60", "720p"),
    ("1280x720@60", "720p"),
    ("1080i60", "1080i"),
];

impl Format {
    /// Every format whose line rate is within 6 % of a scan mode's.
    #[rustfmt::skip]
    pub const ALL: &[Self] = {
        use Interval::{Equalised, Serrated};
        &[
            // Pixels in a line and in its sync. Lines in a frame, and active; half-lines of
            // vertical sync; lines from its start to the picture.
            Self::new("240p",          hz(13_500_000), [858, 62],   [262, 240, 6, 18],    Equalised),
            Self::new("288p",          hz(13_500_000), [864, 63],   [312, 288, 5, 22],    Equalised),
            Self::new("480i",          hz(13_500_000), [858, 62],   [525, 480, 6, 18],    Equalised).interlace(),
            Self::new("480i60",        hz(13_513_500), [858, 62],   [525, 480, 6, 18],    Equalised).interlace(),
            Self::new("576i",          hz(13_500_000), [864, 63],   [625, 576, 5, 22],    Equalised).interlace(),
            Self::new("480p",          hz(27_000_000), [858, 62],   [525, 480, 12, 36],   Serrated),
            Self::new("480p60",        hz(27_027_000), [858, 62],   [525, 480, 12, 36],   Serrated),
            Self::new("576p",          hz(27_000_000), [864, 64],   [625, 576, 10, 44],   Serrated),
            Self::new("720p",          HD,             [1650, 40],  [750, 720, 10, 25],   TRI_720),
            Self::new("720p59.94",     HD_59_94,       [1650, 40],  [750, 720, 10, 25],   TRI_720),
            Self::new("720p50",        HD,             [1980, 40],  [750, 720, 10, 25],   TRI_720),
            Self::new("1080i",         HD,             [2200, 44],  [1125, 1080, 10, 20], TRI_1080).interlace(),
            Self::new("1080i59.94",    HD_59_94,       [2200, 44],  [1125, 1080, 10, 20], TRI_1080).interlace(),
            Self::new("1080i50",       HD,             [2640, 44],  [1125, 1080, 10, 20], TRI_1080).interlace(),
            Self::new("640x350@85",    hz(31_500_000), [832, 64],   [445, 350, 6, 63],    Serrated),
            Self::new("640x400@85",    hz(31_500_000), [832, 64],   [445, 400, 6, 44],    Serrated),
            Self::new("720x400@85",    hz(35_500_000), [936, 72],   [446, 400, 6, 45],    Serrated),
            Self::new("640x480@60",    hz(25_175_000), [800, 96],   [525, 480, 4, 35],    Serrated),
            Self::new("640x480@72",    hz(31_500_000), [832, 40],   [520, 480, 6, 31],    Serrated),
            Self::new("640x480@75",    hz(31_500_000), [840, 64],   [500, 480, 6, 19],    Serrated),
            Self::new("640x480@85",    hz(36_000_000), [832, 56],   [509, 480, 6, 28],    Serrated),
            Self::new("800x600@56",    hz(36_000_000), [1024, 72],  [625, 600, 4, 24],    Serrated),
            Self::new("800x600@60",    hz(40_000_000), [1056, 128], [628, 600, 8, 27],    Serrated),
            Self::new("800x600@72",    hz(50_000_000), [1040, 120], [666, 600, 12, 29],   Serrated),
            Self::new("800x600@75",    hz(49_500_000), [1056, 80],  [625, 600, 6, 24],    Serrated),
            Self::new("848x480@60",    hz(33_750_000), [1088, 112], [517, 480, 16, 31],   Serrated),
            Self::new("1024x768@43i",  hz(44_900_000), [1264, 176], [817, 768, 8, 24],    Serrated).interlace(),
            Self::new("1024x768@60",   hz(65_000_000), [1344, 136], [806, 768, 12, 35],   Serrated),
            Self::new("1280x768@60",   hz(79_500_000), [1664, 128], [798, 768, 14, 27],   Serrated),
            Self::new("1280x768@60rb", hz(68_250_000), [1440, 32],  [790, 768, 14, 19],   Serrated),
            Self::new("1280x800@60",   hz(83_500_000), [1680, 128], [831, 800, 12, 28],   Serrated),
            Self::new("1280x800@60rb", hz(71_000_000), [1440, 32],  [823, 800, 12, 20],   Serrated),
            Self::new("1360x768@60",   hz(85_500_000), [1792, 112], [795, 768, 12, 24],   Serrated),
            Self::new("1366x768@60",   hz(85_500_000), [1792, 143], [798, 768, 6, 27],    Serrated),
            Self::new("1366x768@60rb", hz(72_000_000), [1500, 56],  [800, 768, 6, 31],    Serrated),
        ]
    };

    const fn new(
        name: &'static str,
        pixel_hz: (u64, u64),
        [line_pixels, sync_pixels]: [u32; 2],
        [lines, rows, vsync_half_lines, first_active]: [u32; 4],
        interval: Interval,
    ) -> Self {
        Self {
            name,
            interlaced: false,
            rows,
            first_active,
            pixel_hz,
            line_pixels,
            sync_pixels,
            vsync_half_lines,
            interval,
            lines,
        }
    }

    const fn interlace(mut self) -> Self {
        self.interlaced = true;
        self
    }

    /// The format of that name, in any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = name.to_lowercase().replace('×', "x");
        let name = name.strip_suffix("hz").unwrap_or(&name);
        let alias = ALIASES.iter().find(|(alias, _)| *alias == name);
        let name = alias.map_or(name, |(_, name)| name);
        Self::ALL.iter().find(|format| format.name == name)
    }

    /// The lines of a frame.
    pub const fn lines(&self) -> u32 {
        self.lines
    }

    /// The length of a field, in half-lines.
    pub const fn half_lines(&self) -> u32 {
        self.lines * if self.interlaced { 1 } else { 2 }
    }

    /// The line rate.
    pub fn line_hz(&self) -> f64 {
        self.pixel_hz.0 as f64 / (self.pixel_hz.1 * u64::from(self.line_pixels)) as f64
    }

    /// The LM1229's scan mode whose free-running rate is nearest.
    pub fn mode(&self) -> &'static ScanMode {
        let error =
            |mode: &ScanMode| (self.line_hz() * f64::from(mode.clocks) - CLOCK_HZ as f64).abs();
        let modes = &ScanMode::ALL;
        let nearest = modes.iter().min_by(|a, b| error(a).total_cmp(&error(b)));
        nearest.unwrap_or(&modes[0])
    }

    /// The row of the frame that a line draws, if it starts `half_lines` after vertical sync.
    pub(super) fn row(&self, half_lines: u32) -> Option<u32> {
        let below = half_lines.checked_sub(2 * self.first_active)?;
        Some(if self.interlaced { below } else { below / 2 }).filter(|&row| row < self.rows)
    }
}
