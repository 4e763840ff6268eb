//! The part of a region that matters inside a box.
//!
//! The box goes down the tree as a point would, by the same operations. Rounding never swaps the
//! order of two numbers, so the moved box still holds each moved point. A shape is then tested, by
//! its own formula, at the box's nearest and farthest points from its centre. So the answer is
//! exact, with no margin for rounding.

use crate::RegionNode::*;
use crate::interpret::is_offset;
use crate::{Bounds, Magnitude, Region, Unit};

impl<U: Unit> Region<U> {
    /// A region that agrees with this one at every point of `bounds`, and may not elsewhere.
    ///
    /// Shapes that miss the box are gone, as are those that make no difference because another
    /// covers it. If no edge crosses the box, the result is `Empty` or `Universe`.
    pub fn within(&self, bounds: Bounds<U>) -> Self {
        match bounds.is_empty() {
            true => Region::Empty(),
            false => self.prune(bounds),
        }
    }

    fn prune(&self, bounds: Bounds<U>) -> Self {
        self.open(|node| match node {
            Universe | Empty => self.clone(),
            Circle(_) | Rectangle(..) => {
                let (near_x, far_x) = distances(bounds.left, bounds.right);
                let (near_y, far_y) = distances(bounds.bottom, bounds.top);
                match (self.contains(near_x, near_y), self.contains(far_x, far_y)) {
                    (false, _) => Region::Empty(),
                    (_, true) => Region::Universe(),
                    _ => self.clone(),
                }
            }
            Union(a, b) => a.prune(bounds).union(b.prune(bounds)),
            Intersection(a, b) => a.prune(bounds).intersection(b.prune(bounds)),
            Translate(dx, dy, _) if !is_offset(*dx, *dy) => Region::Empty(),
            Translate(dx, dy, region) => {
                let inner = region.prune(bounds.translate(-*dx, -*dy));
                unless_constant(inner, |inner| inner.translate(*dx, *dy))
            }
            Convert(conversion, region) => {
                let inner = region.prune(bounds.convert(conversion.opp()));
                unless_constant(inner, |inner| inner.convert(*conversion))
            }
        })
    }
}

/// The least and the greatest distance from zero of the numbers from `low` to `high`.
fn distances<U>(low: Magnitude<U>, high: Magnitude<U>) -> (Magnitude<U>, Magnitude<U>) {
    let nearest = low.map(|low| low.max(-high.value()).max(0.0));
    (nearest, high.map(|high| high.max(-low.value())))
}

fn unless_constant<V: Unit, U: Unit>(
    inner: Region<V>,
    wrap: impl FnOnce(Region<V>) -> Region<U>,
) -> Region<U> {
    match inner.constant() {
        Some(true) => Region::Universe(),
        Some(false) => Region::Empty(),
        None => wrap(inner),
    }
}
