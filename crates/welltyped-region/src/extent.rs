//! Bounding boxes.

use crate::RegionNode::*;
use crate::interpret::{in_rectangle, is_offset};
use crate::{Conversion, Magnitude, Region};

/// A box whose sides are parallel to the axes. It includes them.
#[derive(Debug, PartialEq)]
pub struct Bounds<U> {
    /// The least `x`.
    pub left: Magnitude<U>,
    /// The greatest `x`.
    pub right: Magnitude<U>,
    /// The least `y`.
    pub bottom: Magnitude<U>,
    /// The greatest `y`.
    pub top: Magnitude<U>,
}

impl<U> Clone for Bounds<U> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<U> Copy for Bounds<U> {}

impl<U> Bounds<U> {
    pub(crate) fn is_empty(self) -> bool {
        !(self.left <= self.right && self.bottom <= self.top)
    }

    pub(crate) fn translate(self, dx: Magnitude<U>, dy: Magnitude<U>) -> Self {
        self.map(|x| x + dx, |y| y + dy)
    }

    pub(crate) fn convert<V>(self, conversion: Conversion<U, V>) -> Bounds<V> {
        self.map(|x| conversion.apply(x), |y| conversion.apply(y))
    }

    fn map<V>(
        self,
        x: impl Fn(Magnitude<U>) -> Magnitude<V>,
        y: impl Fn(Magnitude<U>) -> Magnitude<V>,
    ) -> Bounds<V> {
        Bounds {
            left: x(self.left),
            right: x(self.right),
            bottom: y(self.bottom),
            top: y(self.top),
        }
    }

    /// Each lower side chosen by `low`, and each upper one by `high`.
    fn merge(self, other: Self, low: fn(f64, f64) -> f64, high: fn(f64, f64) -> f64) -> Self {
        Bounds {
            left: self.left.map(|x| low(x, other.left.value())),
            right: self.right.map(|x| high(x, other.right.value())),
            bottom: self.bottom.map(|y| low(y, other.bottom.value())),
            top: self.top.map(|y| high(y, other.top.value())),
        }
    }
}

/// Where a region's points can be.
#[derive(Debug, PartialEq)]
pub enum Extent<U> {
    /// It has none.
    Nowhere,
    /// In this box, of which some sides may be infinite.
    Within(Bounds<U>),
    /// Anywhere in the plane.
    Everywhere,
}

impl<U> Extent<U> {
    fn about_origin(right: Magnitude<U>, top: Magnitude<U>) -> Self {
        let (left, bottom) = (-right, -top);
        Extent::Within(Bounds {
            left,
            right,
            bottom,
            top,
        })
    }

    fn map<V>(self, change: impl FnOnce(Bounds<U>) -> Bounds<V>) -> Extent<V> {
        match self {
            Extent::Nowhere => Extent::Nowhere,
            Extent::Within(bounds) => Extent::Within(change(bounds)),
            Extent::Everywhere => Extent::Everywhere,
        }
    }
}

impl<U> Region<U> {
    /// The region's bounding box, to within the [bound](crate#meaning) on rounding.
    ///
    /// That of an intersection is the overlap of two boxes, so it may be larger than it need be.
    pub fn extent(&self) -> Extent<U> {
        use Extent::{Everywhere, Nowhere, Within};
        self.open(|node| match node {
            Universe => Everywhere,
            Circle(radius) if radius.value() >= 0.0 => Extent::about_origin(*radius, *radius),
            Rectangle(w, h) if in_rectangle(w.value(), h.value(), 0.0, 0.0) => {
                Extent::about_origin(*w * 0.5, *h * 0.5)
            }
            Union(a, b) => match (a.extent(), b.extent()) {
                (Everywhere, _) | (_, Everywhere) => Everywhere,
                (Nowhere, other) | (other, Nowhere) => other,
                (Within(a), Within(b)) => Within(a.merge(b, f64::min, f64::max)),
            },
            Intersection(a, b) => match (a.extent(), b.extent()) {
                (Nowhere, _) | (_, Nowhere) => Nowhere,
                (Everywhere, other) | (other, Everywhere) => other,
                (Within(a), Within(b)) => match a.merge(b, f64::max, f64::min) {
                    overlap if overlap.is_empty() => Nowhere,
                    overlap => Within(overlap),
                },
            },
            Translate(dx, dy, region) if is_offset(*dx, *dy) => {
                region.extent().map(|bounds| bounds.translate(*dx, *dy))
            }
            Convert(conversion, region) => {
                region.extent().map(|bounds| bounds.convert(*conversion))
            }
            Empty | Circle(_) | Rectangle(..) | Translate(..) => Nowhere,
        })
    }
}
