//! A picture and its size.

use std::{fmt, ops::RangeInclusive, str::FromStr};

const SIDES: RangeInclusive<u16> = 16..=4096;

/// A picture's width and height in pixels, each from 16 to 4096. It parses from text such as `640x480`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    width: u16,
    height: u16,
}

/// Text that is not a [`Size`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("give a width and a height from {} to {} pixels, such as 640x480", SIDES.start(), SIDES.end())]
#[non_exhaustive]
pub struct BadSize;

impl Size {
    /// The size, if both sides are in range.
    pub fn new(width: u16, height: u16) -> Result<Self, BadSize> {
        let fits = SIDES.contains(&width) && SIDES.contains(&height);
        fits.then_some(Self { width, height }).ok_or(BadSize)
    }

    /// The width in pixels.
    pub fn width(self) -> u16 {
        self.width
    }

    /// The height in pixels.
    pub fn height(self) -> u16 {
        self.height
    }
}

impl Default for Size {
    fn default() -> Self {
        Self {
            width: 640,
            height: 480,
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl FromStr for Size {
    type Err = BadSize;

    fn from_str(text: &str) -> Result<Self, BadSize> {
        let (width, height) = text.split_once(['x', 'X', '×']).ok_or(BadSize)?;
        let side = |text: &str| text.trim().parse().map_err(|_| BadSize);
        Self::new(side(width)?, side(height)?)
    }
}

/// The screen, as 8-bit sRGB.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The width and height.
    pub size: Size,
    /// Red, green and blue for each pixel, row by row from the top left.
    pub pixels: Vec<[u8; 3]>,
}
