//! The interpreter, which defines what a region means.

use crate::RegionNode::*;
use crate::{Magnitude, Region};

impl<U> Region<U> {
    /// Whether the point is in the region, found by walking the tree.
    pub fn contains(&self, x: Magnitude<U>, y: Magnitude<U>) -> bool {
        self.open(|node| match node {
            Universe => true,
            Empty => false,
            Circle(radius) => in_circle(radius.value(), x.value(), y.value()),
            Rectangle(w, h) => in_rectangle(w.value(), h.value(), x.value(), y.value()),
            Union(a, b) => a.contains(x, y) || b.contains(x, y),
            Intersection(a, b) => a.contains(x, y) && b.contains(x, y),
            Translate(dx, dy, region) => is_offset(*dx, *dy) && region.contains(x - *dx, y - *dy),
            Convert(to, region) => region.contains(to.opp().apply(x), to.opp().apply(y)),
        })
    }
}

#[inline]
pub fn in_circle(radius: f64, x: f64, y: f64) -> bool {
    radius >= 0.0 && x * x + y * y <= radius * radius
}

#[inline]
pub fn in_rectangle(width: f64, height: f64, x: f64, y: f64) -> bool {
    x.abs() <= width / 2.0 && y.abs() <= height / 2.0
}

/// Whether a translation leaves its region somewhere in the plane.
pub fn is_offset<U>(dx: Magnitude<U>, dy: Magnitude<U>) -> bool {
    dx.value().is_finite() && dy.value().is_finite()
}
