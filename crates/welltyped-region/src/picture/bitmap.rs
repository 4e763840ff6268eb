//! Rendered pixels, and their PNG file.

use super::{Frame, INK};
use std::{fmt, io};

/// Which pixels of a frame a region covers.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub(super) frame: Frame,
    /// Row by row from the top.
    pub(super) pixels: Vec<bool>,
}

impl Picture {
    /// The frame that was rendered.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// Whether the pixel at `x`, `y` is covered, if it is in the frame.
    pub fn get(&self, x: i32, y: i32) -> Option<bool> {
        Some(self.pixels[self.frame.position(x, y)?])
    }

    /// The number of pixels covered.
    pub fn covered(&self) -> usize {
        self.pixels.iter().filter(|&&covered| covered).count()
    }

    /// Writes the picture as a PNG file.
    pub fn write_png(&self, out: impl io::Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.frame.width(), self.frame.height());
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_depth(png::BitDepth::One);
        encoder.set_palette([[0xff; 3], INK].concat());
        let rows = self.pixels.chunks(self.frame.width() as usize);
        let bytes: Vec<u8> = rows.flat_map(|row| row.chunks(8).map(pack)).collect();
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&bytes)?;
        Ok(writer.finish()?)
    }
}

/// Up to eight pixels, with the first in the highest bit.
fn pack(pixels: &[bool]) -> u8 {
    let bits = pixels.iter().zip((0..8).rev());
    bits.map(|(&covered, bit)| u8::from(covered) << bit).sum()
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("Picture");
        out.field("frame", &self.frame)
            .field("covered", &self.covered());
        out.finish_non_exhaustive()
    }
}
