//! From a region to pixels.
//!
//! The frame is halved again and again, into bands and then into tiles, and the region is pruned to
//! each half. Where nothing is left, or a shape covers all, no pixel is tested. What is left in any
//! other tile is staged, and run on all its pixels as one batch. Smaller tiles have fewer shapes
//! but are more to stage, so halves are kept only if they cost less than the whole.

use super::{Frame, Picture, PictureError};
use crate::RegionNode::{Intersection, Translate, Union};
use crate::{Pixel, Region};
use std::iter::repeat_n;
use std::ops::RangeInclusive;
use welltyped::Backend;
use welltyped::prelude::*;

/// A tile with no side longer than this is not halved.
const SMALLEST_TILE: u32 = 32;
/// The longest side of a tile whose pixels are tested.
const LARGEST_TILE: u32 = 128;
/// Staging a shape costs about as much as testing it at this many pixels.
const STAGING: u64 = 10_000;

impl Region<Pixel> {
    /// Simplifies and stages the region, and tests each pixel's centre.
    ///
    /// With the feature `rayon`, it uses the threads of the current pool.
    pub fn render(&self, frame: Frame) -> Result<Picture, PictureError> {
        let mut pixels = vec![false; frame.width() as usize * frame.height() as usize];
        render_bands(&self.simplify(), frame, &mut pixels)?;
        Ok(Picture { frame, pixels })
    }
}

/// The lower half and the upper, of two or more numbers.
fn halves(range: RangeInclusive<i32>) -> [RangeInclusive<i32>; 2] {
    let (low, high) = range.into_inner();
    let middle = low.saturating_add_unsigned(high.abs_diff(low) / 2);
    [low..=middle, middle + 1..=high]
}

fn render_bands(
    region: &Region<Pixel>,
    frame: Frame,
    pixels: &mut [bool],
) -> Result<(), PictureError> {
    if frame.height() <= LARGEST_TILE {
        return render_band(region, frame, pixels);
    }
    let region = region.within(frame.bounds());
    let [lower, upper] = halves(frame.rows()).map(|rows| Frame::new(frame.columns(), rows));
    let (lower, upper) = (lower?, upper?);
    let (above, below) = pixels.split_at_mut(upper.width() as usize * upper.height() as usize);
    let (above, below) = join(
        || render_bands(&region, upper, above),
        || render_bands(&region, lower, below),
    );
    above.and(below)
}

#[cfg(feature = "rayon")]
use rayon::join;

#[cfg(not(feature = "rayon"))]
fn join<A, B>(first: impl FnOnce() -> A, second: impl FnOnce() -> B) -> (A, B) {
    (first(), second())
}

/// Adds the tiles of `part` that are not empty, each with its region. Gives the cost of testing them.
fn tile(
    region: &Region<Pixel>,
    part: Frame,
    tiles: &mut Vec<(Frame, Region<Pixel>)>,
) -> Result<u64, PictureError> {
    let region = region.within(part.bounds());
    if let Some(is_covered) = region.constant() {
        tiles.extend(is_covered.then_some((part, region)));
        return Ok(0);
    }
    let (width, height, before) = (part.width(), part.height(), tiles.len());
    let as_one = (shapes(&region) + 1) * (STAGING + u64::from(width * height));
    if width.max(height) > SMALLEST_TILE {
        let [first, second] = match width > height {
            true => halves(part.columns()).map(|columns| Frame::new(columns, part.rows())),
            false => halves(part.rows()).map(|rows| Frame::new(part.columns(), rows)),
        };
        let as_two = tile(&region, first?, tiles)? + tile(&region, second?, tiles)?;
        if width > LARGEST_TILE || as_two < as_one {
            return Ok(as_two);
        }
        tiles.truncate(before);
    }
    tiles.push((part, region));
    Ok(as_one)
}

fn shapes<U>(region: &Region<U>) -> u64 {
    region.open(|node| match node {
        Union(a, b) | Intersection(a, b) => shapes(a) + shapes(b),
        Translate(.., region) => shapes(region),
        _ => 1,
    })
}

fn render_band(
    region: &Region<Pixel>,
    band: Frame,
    pixels: &mut [bool],
) -> Result<(), PictureError> {
    let (mut tiles, mut tester) = (Vec::new(), Tester::default());
    tile(region, band, &mut tiles)?;
    for (tile, region) in tiles {
        let above = tile.rows().end().abs_diff(*band.rows().end()) as usize;
        let left = tile.columns().start().abs_diff(*band.columns().start()) as usize;
        let (width, height) = (tile.width() as usize, tile.height() as usize);
        let rows = pixels.chunks_mut(band.width() as usize).skip(above);
        let rows = rows.take(height).map(|row| &mut row[left..left + width]);
        match region.constant() {
            Some(is_covered) => rows.for_each(|row| row.fill(is_covered)),
            None => {
                let rows = rows.zip(tester.test(&region, tile)?.chunks(width));
                rows.for_each(|(row, covered)| row.copy_from_slice(covered));
            }
        }
    }
    Ok(())
}

/// The columns of a tile's batch, which the next tile uses again.
#[derive(Default)]
struct Tester {
    xs: Vec<f64>,
    ys: Vec<f64>,
    covered: Vec<bool>,
}

impl Tester {
    /// Whether each pixel is covered, row by row from the top.
    fn test(&mut self, region: &Region<Pixel>, tile: Frame) -> Result<&[bool], Fault> {
        let (width, height) = (tile.width() as usize, tile.height() as usize);
        self.xs.clear();
        self.xs.extend(tile.columns().map(f64::from));
        (1..height).for_each(|_| self.xs.extend_from_within(..width));
        self.ys.clear();
        let rows = tile.rows().rev().map(f64::from);
        rows.for_each(|y| self.ys.extend(repeat_n(y, width)));
        self.covered.resize(width * height, false);
        // A batch of arithmetic does not use the back end's code, so the one that makes none will do.
        let backend = Backend::from(Evaluator).unoptimised();
        let program = region.stage().compile(backend)?;
        let batch = program.batch(hlist![&self.xs, &self.ys]);
        batch.run_into(&mut self.covered).map_err(fault_of)?;
        Ok(&self.covered)
    }
}

fn fault_of(error: BatchError) -> Fault {
    match error {
        BatchError::Fault { fault, .. } => fault,
        other => unreachable!("a tile's columns have one length, but {other}"),
    }
}
