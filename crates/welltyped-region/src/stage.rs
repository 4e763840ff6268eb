//! The translation to a term: the interpreter, with the point left for later.

use crate::ConversionNode::{CmToPx, PxToCm};
use crate::RegionNode::*;
use crate::interpret::is_offset;
use crate::{PIXELS_PER_CENTIMETRE as SCALE, Region};
use welltyped::build::{let_with, lit};
use welltyped::prelude::*;
use welltyped::typenum::{U0, U1};

impl<U> Region<U> {
    /// The test of a point, as a term whose variables are `x` and `y` in the region's unit.
    ///
    /// Only arithmetic is left in it, with no unit and no tree. [Simplify](Region::simplify) first
    /// to have less of that.
    pub fn stage(&self) -> Term<HList![f64, f64], bool> {
        test(self, Term::var::<U0>(), Term::var::<U1>())
    }
}

fn test<G, U>(region: &Region<U>, x: Term<G, f64>, y: Term<G, f64>) -> Term<G, bool> {
    // A coordinate is used many times, so one that takes work is given a name.
    if x.size() > 1 {
        return let_with("x", x, |x, outer| test(region, x, y.weaken_by(outer)));
    }
    if y.size() > 1 {
        return let_with("y", y, |y, outer| test(region, x.weaken_by(outer), y));
    }
    region.open(|node| match node {
        Universe => lit(true),
        Empty => lit(false),
        Circle(radius) => match radius.value() {
            radius @ 0.0.. => (&x * &x + &y * &y).less_equal(radius * radius),
            _ => lit(false),
        },
        Rectangle(width, height) => {
            let across = x.abs().less_equal(width.value() / 2.0);
            across.and(y.abs().less_equal(height.value() / 2.0))
        }
        Union(a, b) => test(a, x.clone(), y.clone()).or(test(b, x, y)),
        Intersection(a, b) => test(a, x.clone(), y.clone()).and(test(b, x, y)),
        Translate(dx, dy, _) if !is_offset(*dx, *dy) => lit(false),
        Translate(dx, dy, region) => test(region, minus(x, dx.value()), minus(y, dy.value())),
        Convert(conversion, region) => conversion.open(|node| match node {
            CmToPx(..) => test(region, x / SCALE, y / SCALE),
            PxToCm(..) => test(region, x * SCALE, y * SCALE),
        }),
    })
}

fn minus<G>(coordinate: Term<G, f64>, offset: f64) -> Term<G, f64> {
    match offset {
        0.0 => coordinate,
        ..0.0 => coordinate + -offset,
        _ => coordinate - offset,
    }
}
