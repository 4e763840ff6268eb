//! The syntax of regions.

use crate::{Conversion, Magnitude, Unit};
use RegionNode::*;
use std::{fmt, ops};

welltyped::gadt! {
    /// A set of points whose coordinates are in the unit `U`. `|` is union and `&` intersection.
    #[derive(PartialEq)]
    #[must_use]
    #[non_exhaustive]
    pub enum Region<U: Unit> {
        /// Every point.
        Universe,
        /// No point.
        Empty,
        /// The disc of this radius about the origin.
        Circle(Magnitude<U>),
        /// The rectangle of this width and height about the origin.
        Rectangle(Magnitude<U>, Magnitude<U>),
        /// The points in either region.
        Union(Region<U>, Region<U>),
        /// The points in both regions.
        Intersection(Region<U>, Region<U>),
        /// The region, moved right and up.
        Translate(Magnitude<U>, Magnitude<U>, Region<U>),
        /// The same region, measured in the other unit.
        Convert<V: Unit>(Conversion<V, U>, Region<V>),
    }
}

/// The disc of this radius about the origin.
pub fn circle<U: Unit>(radius: Magnitude<U>) -> Region<U> {
    Region::Circle(radius)
}

/// The rectangle of this width and height about the origin.
pub fn rectangle<U: Unit>(width: Magnitude<U>, height: Magnitude<U>) -> Region<U> {
    Region::Rectangle(width, height)
}

impl<U: Unit> Region<U> {
    /// The region, moved right by `dx` and up by `dy`.
    pub fn translate(self, dx: Magnitude<U>, dy: Magnitude<U>) -> Self {
        Region::Translate(dx, dy, self)
    }

    /// The same region, measured in the other unit.
    pub fn convert<V: Unit>(self, conversion: Conversion<U, V>) -> Region<V> {
        Region::Convert(conversion, self)
    }
}

impl<U: Unit> ops::BitOr for Region<U> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Region::Union(self, other)
    }
}

impl<U: Unit> ops::BitAnd for Region<U> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Region::Intersection(self, other)
    }
}

impl<U> fmt::Display for Region<U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.open(|node| match node {
            Universe => f.write_str("universe"),
            Empty => f.write_str("empty"),
            Circle(radius) => write!(f, "circle({radius})"),
            Rectangle(width, height) => write!(f, "rectangle({width}, {height})"),
            Union(a, b) => write!(f, "{a} | {b}"),
            Intersection(a, b) => write!(f, "{} & {}", Operand(a), Operand(b)),
            Translate(dx, dy, region) => write!(f, "translate({dx}, {dy}, {region})"),
            Convert(conversion, region) => write!(f, "convert({conversion:?}, {region})"),
        })
    }
}

/// An operand of `&`, which binds more tightly than `|`.
struct Operand<'a, U>(&'a Region<U>);

impl<U> fmt::Display for Operand<'_, U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.open(|node| matches!(node, Union(..))) {
            true => write!(f, "({})", self.0),
            false => self.0.fmt(f),
        }
    }
}
