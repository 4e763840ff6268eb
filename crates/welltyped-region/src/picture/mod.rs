//! Pictures of regions: pixels from the compiled term, and outlines from the structure.

mod bitmap;
mod frame;
mod layer;
mod postscript;
mod render;
mod svg;

pub use bitmap::Picture;
pub use frame::Frame;

use welltyped::Fault;

/// The colour of a region, as red, green and blue. The paper is white.
const INK: [u8; 3] = [0x1f, 0x4e, 0x79];

/// Why a picture cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PictureError {
    /// A frame was given a range with nothing in it.
    #[error("the frame has no pixels: each range must run from low to high")]
    NoPixels,
    /// A frame would have more than [`Frame::MAX_PIXELS`].
    #[error(
        "a frame of {width} by {height} pixels is more than the {} allowed",
        Frame::MAX_PIXELS
    )]
    TooLarge {
        /// Its width.
        width: u64,
        /// Its height.
        height: u64,
    },
    /// No frame fits around the region, which is endless or beyond the range of `i32`.
    #[error("the region has no end, or lies too far out: choose a frame with `Frame::new`")]
    Unbounded,
    /// The edge of a circle with this radius crosses the frame, and viewers would misplace it.
    #[error("a circle of radius {0:e} pixels is too large to outline: render it to pixels")]
    CircleTooLarge(f64),
    /// The back end could not compile or run the term.
    #[error(transparent)]
    Fault(#[from] Fault),
}
