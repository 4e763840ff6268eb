//! Regions of the plane, with units that rustc checks. After Pašalić and Linger, "Meta-programming
//! with Typed Object-Language Representations", sections 5 to 8.
//!
//! ```
//! use welltyped::prelude::*;
//! use welltyped_region::{Conversion, circle, cm, px, rectangle};
//!
//! let dome = circle(cm(1.0)) & rectangle(cm(2.0), cm(1.0)).translate(cm(0.0), cm(0.5));
//! let dome = dome.convert(Conversion::CmToPx());
//! assert!(dome.contains(px(0.0), px(28.0)));
//!
//! let program = dome.simplify().stage().compile(Closures)?;
//! assert!(!program.call(hlist![0.0, -1.0])?);
//! # Ok::<(), Fault>(())
//! ```
//!
//! # Meaning
//!
//! A region includes its edge, and `y` points up. A shape with a negative or NaN size is empty, and
//! one with an infinite size has no end. A translation by NaN or infinity is empty.
//!
//! [`Region::contains`], [`Region::closure`], [`Region::stage`] and [`Region::within`] agree at every
//! point. [`Region::simplify`] and [`Region::extent`] reorder the arithmetic, so rounding can move
//! an edge, by less than (*depth* + 4) × *reach* × 10⁻¹⁵. Here *depth* counts the translations and
//! conversions around a shape, and *reach* is the sum of their absolute offsets and its sizes. This
//! holds while lengths other than zero lie between 10⁻¹⁵⁰ and 10¹⁵⁰, so that they can be squared.
//!
//! A region can be of any depth. Each pass visits a shared part once for each use.
#![forbid(unsafe_code)]

mod closure;
mod extent;
mod interpret;
mod picture;
mod region;
mod simplify;
mod stage;
mod unit;
mod within;

pub use extent::{Bounds, Extent};
pub use picture::{Frame, Picture, PictureError};
pub use region::{Region, RegionNode, circle, rectangle};
pub use unit::{
    Centimetre, Conversion, ConversionNode, Magnitude, MagnitudeNode, PIXELS_PER_CENTIMETRE, Pixel,
    Unit, cm, px,
};
