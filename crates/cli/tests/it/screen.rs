//! Reads a picture back, and finds the test card in it. Places are shares of the screen.

use std::fs::{self, File};
use std::io::BufReader;
use std::ops::Range;
use std::path::Path;

use crate::common::{Folder, project};

/// Between the screen's glow and the card's background at full gain.
const LIT: u8 = 40;

/// The steps that give one whole field.
pub const FIELDS: &str = "hsync 31.468kHz\nvsync 60Hz\nwait 2.1 fields\n";
/// Where the colour bars and the grey steps are, with a centred card.
pub const BARS: f64 = 0.3;
pub const STEPS: f64 = 0.63;
pub const WHITE_BAR: f64 = 0.24;

pub fn shipped(name: &str) -> String {
    fs::read_to_string(project(&format!("testbench/pictures/{name}.scn"))).unwrap()
}

pub struct Screen {
    pub rows: Vec<Vec<[u8; 3]>>,
}

impl Screen {
    pub fn open(path: &Path) -> Self {
        let decoder = png::Decoder::new(BufReader::new(File::open(path).unwrap()));
        let mut reader = decoder.read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgb);
        let rows = bytes.chunks(frame.line_size);
        Self {
            rows: rows.map(|row| row.as_chunks().0.to_vec()).collect(),
        }
    }

    /// The picture of a scenario that passes.
    #[track_caller]
    pub fn of(scenario: &str, flags: &[&str]) -> Self {
        let folder = Folder::new();
        folder
            .write("a.scn", scenario)
            .lm12xx([&["render", "a.scn", "--out", "a.png"], flags].concat())
            .exits(0);
        Self::open(&folder.path("a.png"))
    }

    pub fn row(&self, y: f64) -> &[[u8; 3]] {
        &self.rows[(y * self.rows.len() as f64) as usize]
    }

    pub fn at(&self, x: f64, y: f64) -> [u8; 3] {
        let row = self.row(y);
        row[(x * row.len() as f64) as usize]
    }

    pub fn brightest(&self) -> u8 {
        *self.rows.iter().flatten().flatten().max().unwrap()
    }

    /// The card's top and bottom.
    pub fn card(&self) -> Range<f64> {
        extent(&self.rows, |row| row.iter().any(is_lit))
    }

    /// The card's left and right edges on one row.
    pub fn sides(&self, y: f64) -> Range<f64> {
        extent(self.row(y), is_lit)
    }

    /// The top and bottom of the colour bars.
    pub fn bars(&self) -> Range<f64> {
        extent(&self.rows, |row| row.iter().any(is_green))
    }

    /// The green bar's left and right edges on one row.
    pub fn green_bar(&self, y: f64) -> Range<f64> {
        extent(self.row(y), is_green)
    }
}

fn is_lit(pixel: &[u8; 3]) -> bool {
    pixel.iter().any(|&level| level > LIT)
}

fn is_green(&[red, green, blue]: &[u8; 3]) -> bool {
    green > 128 && red < LIT && blue < LIT
}

/// From the first to the last item that passes `test`.
fn extent<T>(items: &[T], test: impl Fn(&T) -> bool) -> Range<f64> {
    let first = items.iter().position(&test).expect("nothing is lit");
    let end = items.iter().rposition(&test).unwrap() + 1;
    first as f64 / items.len() as f64..end as f64 / items.len() as f64
}
