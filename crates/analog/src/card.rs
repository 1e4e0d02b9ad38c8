//! The test card and the OSD box. `x` and `y` run from 0 to 1 over the card, from its top left.

use crate::{Rgb, WHITE_VOLTS};

/// The crosshatch, in square cells. Everything else is placed in these units.
const COLUMNS: f64 = 16.0;
const ROWS: f64 = 12.0;
/// Wide enough to catch a scan line at 15.7 kHz.
const STROKE: f64 = 0.06;

const BLACK: Rgb = [0.0; 3];
const WHITE: Rgb = [WHITE_VOLTS; 3];
const BACKGROUND: Rgb = [0.3 * WHITE_VOLTS; 3];

/// White, yellow, cyan, green, magenta, red, blue and black, as bits for red, green and blue.
const BARS: [u8; 8] = [0b111, 0b110, 0b011, 0b010, 0b101, 0b100, 0b001, 0b000];
const GREY_STEPS: f64 = 12.0;

/// A digit is a colour in the form of [`BARS`]; 0 is the box's background.
const OSD_BOX: [&[u8; 27]; 9] = [
    b"777777777777777777777777777",
    b"700000000000000000000000007",
    b"700000444000222200111000007",
    b"700004000402000000100100007",
    b"700004000400222000100100007",
    b"700004000400000200100100007",
    b"700000444002222000111000007",
    b"700000000000000000000000007",
    b"777777777777777777777777777",
];

/// The video inputs at a point: black beyond the card.
pub(crate) fn video(x: f64, y: f64) -> Rgb {
    let (x, y) = (x * COLUMNS, y * ROWS);
    let ruled = |at: f64, cells: f64| (at / cells * (cells + STROKE)).fract() < STROKE;
    if within(x, y, (0.0, 0.0), (COLUMNS, ROWS)).is_none() {
        BLACK
    } else if let Some((across, _)) = within(x, y, (2.0, 2.0), (12.0, 5.0)) {
        colour(BARS[(across * BARS.len() as f64) as usize])
    } else if let Some((across, _)) = within(x, y, (2.0, 7.0), (12.0, 2.0)) {
        [WHITE_VOLTS * (across * GREY_STEPS).floor() / (GREY_STEPS - 1.0); 3]
    } else if ruled(x, COLUMNS) || ruled(y, ROWS) {
        WHITE
    } else {
        BACKGROUND
    }
}

/// The OSD inputs at a point, or `None` where OSD select is low.
pub(crate) fn osd(x: f64, y: f64) -> Option<Rgb> {
    let (across, down) = within(x * COLUMNS, y * ROWS, (5.3, 9.5), (5.4, 1.8))?;
    let row = OSD_BOX[(down * OSD_BOX.len() as f64) as usize];
    Some(colour(row[(across * row.len() as f64) as usize] - b'0'))
}

/// A point's place in a rectangle, from 0 up to but not including 1 each way.
fn within(x: f64, y: f64, corner: (f64, f64), size: (f64, f64)) -> Option<(f64, f64)> {
    let (across, down) = ((x - corner.0) / size.0, (y - corner.1) / size.1);
    ((0.0..1.0).contains(&across) && (0.0..1.0).contains(&down)).then_some((across, down))
}

fn colour(bits: u8) -> Rgb {
    [4, 2, 1].map(|bit| if bits & bit != 0 { WHITE_VOLTS } else { 0.0 })
}
