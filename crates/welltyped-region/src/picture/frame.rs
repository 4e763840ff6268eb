//! The part of the plane that a picture shows.

use super::PictureError;
use crate::{Bounds, Extent, Pixel, Region, px};
use std::ops::RangeInclusive;

/// A grid of pixels, each centred on a point with whole coordinates.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Frame {
    left: i32,
    right: i32,
    bottom: i32,
    top: i32,
}

impl Frame {
    /// The most pixels that a frame can have: 16,384 squared.
    pub const MAX_PIXELS: u64 = 1 << 28;

    /// The frame with a pixel for each `x` and each `y`.
    pub fn new(x: RangeInclusive<i32>, y: RangeInclusive<i32>) -> Result<Self, PictureError> {
        if x.is_empty() || y.is_empty() {
            return Err(PictureError::NoPixels);
        }
        let ((left, right), (bottom, top)) = (x.into_inner(), y.into_inner());
        let width = u64::from(right.abs_diff(left)) + 1;
        let height = u64::from(top.abs_diff(bottom)) + 1;
        if width.saturating_mul(height) > Self::MAX_PIXELS {
            return Err(PictureError::TooLarge { width, height });
        }
        Ok(Frame {
            left,
            right,
            bottom,
            top,
        })
    }

    /// The frame that shows all of `region`, with `margin` more pixels on each side. For an empty
    /// region it is about the origin.
    pub fn around(region: &Region<Pixel>, margin: u32) -> Result<Self, PictureError> {
        let sides = match region.extent() {
            Extent::Nowhere => [px(0.0); 4],
            Extent::Within(bounds) => [bounds.left, bounds.right, bounds.bottom, bounds.top],
            Extent::Everywhere => return Err(PictureError::Unbounded),
        };
        let [left, right, bottom, top] = sides.map(|side| side.value());
        let range = |low: f64, high: f64| {
            let (low, high) = (low.floor() - margin as f64, high.ceil() + margin as f64);
            let fits = low >= i32::MIN.into() && high <= i32::MAX.into();
            fits.then_some(low as i32..=high as i32)
                .ok_or(PictureError::Unbounded)
        };
        Frame::new(range(left, right)?, range(bottom, top)?)
    }

    /// The `x` of each column, from the left.
    pub fn columns(self) -> RangeInclusive<i32> {
        self.left..=self.right
    }

    /// The `y` of each row, from the bottom.
    pub fn rows(self) -> RangeInclusive<i32> {
        self.bottom..=self.top
    }

    /// The number of columns.
    pub fn width(self) -> u32 {
        self.right.abs_diff(self.left) + 1
    }

    /// The number of rows.
    pub fn height(self) -> u32 {
        self.top.abs_diff(self.bottom) + 1
    }

    /// The area of the pixels, which reaches half a pixel past the outermost centres.
    pub fn bounds(self) -> Bounds<Pixel> {
        Bounds {
            left: px(f64::from(self.left) - 0.5),
            right: px(f64::from(self.right) + 0.5),
            bottom: px(f64::from(self.bottom) - 0.5),
            top: px(f64::from(self.top) + 0.5),
        }
    }

    /// Where a pixel comes among all of them, row by row from the top.
    pub(super) fn position(self, x: i32, y: i32) -> Option<usize> {
        let inside = self.columns().contains(&x) && self.rows().contains(&y);
        inside.then(|| (self.top.abs_diff(y) * self.width() + x.abs_diff(self.left)) as usize)
    }
}
