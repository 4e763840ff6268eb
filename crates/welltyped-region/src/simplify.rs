//! The identities of the paper's figure 9.
//!
//! The paper rewrites from the leaves up, which pushes each translation through everything below
//! it and takes quadratic time. Here one walk carries the conversions and translations down, as a
//! [`Placement`]. Two conversions cancel in it without any arithmetic. On the way back up, unions
//! and intersections drop `Universe` and `Empty`, and factor out what both sides share.

use crate::RegionNode::*;
use crate::interpret::{in_rectangle, is_offset};
use crate::{Conversion, Magnitude, Region, Unit, circle, rectangle};
use welltyped::gadt::Same;
use welltyped::with_stack;

impl<U: Unit> Region<U> {
    /// The same region as unions and intersections of shapes, each translated at most once.
    ///
    /// No conversion is left, and no `Universe` or `Empty` unless it is the whole result. Rounding
    /// can move an edge by the [bound](crate#meaning) that the crate states.
    pub fn simplify(&self) -> Self {
        let (units, offset) = (Units::Same(Same::REFL), None);
        place(self, &Placement { units, offset })
    }

    /// `self | other`, unless one side decides it.
    pub(crate) fn union(self, other: Self) -> Self {
        match (self.constant(), other.constant()) {
            (Some(true), _) | (_, Some(false)) => self,
            (Some(false), _) | (_, Some(true)) => other,
            (None, None) => self | other,
        }
    }

    /// `self & other`, unless one side decides it.
    pub(crate) fn intersection(self, other: Self) -> Self {
        match (self.constant(), other.constant()) {
            (Some(false), _) | (_, Some(true)) => self,
            (Some(true), _) | (_, Some(false)) => other,
            (None, None) => self & other,
        }
    }

    /// What `Universe` or `Empty` says of every point.
    pub(crate) fn constant(&self) -> Option<bool> {
        self.open(|node| match node {
            Universe => Some(true),
            Empty => Some(false),
            _ => None,
        })
    }

    /// The two sides of a union, in both orders.
    fn alternatives(&self) -> Vec<(Self, Self)> {
        self.open(|node| match node {
            Union(a, b) => vec![(a.clone(), b.clone()), (b.clone(), a.clone())],
            _ => Vec::new(),
        })
    }
}

/// How a part that is measured in `V` lies in the whole, which is measured in `U`.
struct Placement<V, U> {
    units: Units<V, U>,
    offset: Option<(Magnitude<U>, Magnitude<U>)>,
}

enum Units<V, U> {
    Same(Same<V, U>),
    Different(Conversion<V, U>),
}

impl<V, U> Clone for Units<V, U> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V, U> Copy for Units<V, U> {}

impl<V, U: Unit> Placement<V, U> {
    fn length(&self, length: &Magnitude<V>) -> Magnitude<U> {
        match self.units {
            Units::Same(is) => length.cast(is),
            Units::Different(conversion) => conversion.apply(*length),
        }
    }

    fn shape(&self, shape: Region<U>) -> Region<U> {
        match self.offset {
            Some((dx, dy)) if dx.value() != 0.0 || dy.value() != 0.0 => shape.translate(dx, dy),
            _ => shape,
        }
    }

    fn translated(&self, dx: &Magnitude<V>, dy: &Magnitude<V>) -> Self {
        let (dx, dy) = (self.length(dx), self.length(dy));
        let offset = Some(self.offset.map_or((dx, dy), |(x, y)| (x + dx, y + dy)));
        Placement { offset, ..*self }
    }

    fn converted<W>(&self, inner: Conversion<W, V>) -> Placement<W, U> {
        let units = match self.units {
            Units::Same(is) => Units::Different(inner.cast(Same::REFL, is)),
            Units::Different(outer) => Units::Same(inner.two_point(outer)),
        };
        let offset = self.offset;
        Placement { units, offset }
    }
}

fn place<V, U: Unit>(region: &Region<V>, at: &Placement<V, U>) -> Region<U> {
    region.open(|node| match node {
        Universe => Region::Universe(),
        Circle(radius) if radius.value() >= 0.0 => at.shape(circle(at.length(radius))),
        Rectangle(w, h) if in_rectangle(w.value(), h.value(), 0.0, 0.0) => {
            at.shape(rectangle(at.length(w), at.length(h)))
        }
        Union(a, b) => place(a, at).union(place(b, at)),
        Intersection(a, b) => factor(place(a, at), place(b, at)),
        Translate(dx, dy, region) if is_offset(*dx, *dy) => place(region, &at.translated(dx, dy)),
        Convert(conversion, region) => place(region, &at.converted(*conversion)),
        Empty | Circle(_) | Rectangle(..) | Translate(..) => Region::Empty(),
    })
}

/// `(a | b) & (a | c)` is `a | (b & c)`.
fn factor<U: Unit>(left: Region<U>, right: Region<U>) -> Region<U> {
    let on_the_right = right.alternatives();
    for (shared, b) in left.alternatives() {
        if let Some((_, c)) = on_the_right.iter().find(|(a, _)| *a == shared) {
            return shared.union(with_stack(|| factor(b, c.clone())));
        }
    }
    left.intersection(right)
}
