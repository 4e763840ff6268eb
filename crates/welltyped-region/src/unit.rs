//! Lengths indexed by their unit, and the conversions between units.

use ConversionNode::{CmToPx, PxToCm};
use MagnitudeNode::{Cm, Px};
use std::cmp::Ordering;
use std::{fmt, ops};
use welltyped::prelude::*;

/// The scale of every conversion.
pub const PIXELS_PER_CENTIMETRE: f64 = 28.0;

gadt! {
    /// A unit of length.
    pub kind Unit = Pixel | Centimetre;

    /// A length in the unit `U`. Two can be added or compared only if their units agree.
    #[derive(Copy, PartialEq)]
    pub enum Magnitude<U: Unit> {
        /// Pixels, which need not be whole.
        Px(f64) -> Magnitude<Pixel>,
        /// Centimetres.
        Cm(f64) -> Magnitude<Centimetre>,
    }

    /// A witness that the unit `A` converts to a different one, `B`.
    #[derive(Copy, PartialEq, Eq)]
    pub enum Conversion<A: Unit, B: Unit> {
        /// From centimetres to pixels.
        CmToPx -> Conversion<Centimetre, Pixel>,
        /// From pixels to centimetres.
        PxToCm -> Conversion<Pixel, Centimetre>,
    }
}

/// A length in pixels.
pub fn px(length: f64) -> Magnitude<Pixel> {
    Magnitude::Px(length)
}

/// A length in centimetres.
pub fn cm(length: f64) -> Magnitude<Centimetre> {
    Magnitude::Cm(length)
}

impl<U> Magnitude<U> {
    /// The number, without its unit.
    pub fn value(self) -> f64 {
        self.open(|node| match node {
            Px(_, length) | Cm(_, length) => *length,
        })
    }

    pub(crate) fn map(self, change: impl FnOnce(f64) -> f64) -> Self {
        self.open(|node| match node {
            Px(is, length) => px(change(*length)).cast(is),
            Cm(is, length) => cm(change(*length)).cast(is),
        })
    }
}

impl<A, B> Conversion<A, B> {
    /// The same length in the other unit.
    pub fn apply(self, length: Magnitude<A>) -> Magnitude<B> {
        self.open(|node| match node {
            CmToPx(_, to) => px(length.value() * PIXELS_PER_CENTIMETRE).cast(to),
            PxToCm(_, to) => cm(length.value() / PIXELS_PER_CENTIMETRE).cast(to),
        })
    }

    /// The opposite conversion.
    pub fn opp(self) -> Conversion<B, A> {
        self.open(|node| match node {
            CmToPx(from, to) => Conversion::PxToCm().cast(to, from),
            PxToCm(from, to) => Conversion::CmToPx().cast(to, from),
        })
    }

    /// There are only two units, so two conversions in a row end where they began.
    pub fn two_point<C>(self, next: Conversion<B, C>) -> Same<A, C> {
        self.open(|first| {
            next.open(|second| match (first, second) {
                (CmToPx(a, _), PxToCm(_, c)) => a.flip().then(c),
                (PxToCm(a, _), CmToPx(_, c)) => a.flip().then(c),
                (CmToPx(_, b), CmToPx(also_b, _)) => b.then(also_b.flip()).absurd(),
                (PxToCm(_, b), PxToCm(also_b, _)) => b.then(also_b.flip()).absurd(),
            })
        })
    }
}

impl<U> ops::Add for Magnitude<U> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.map(|length| length + other.value())
    }
}

impl<U> ops::Sub for Magnitude<U> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.map(|length| length - other.value())
    }
}

impl<U> ops::Neg for Magnitude<U> {
    type Output = Self;

    fn neg(self) -> Self {
        self.map(|length| -length)
    }
}

impl<U> ops::Mul<f64> for Magnitude<U> {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.map(|length| length * factor)
    }
}

impl<U> PartialOrd for Magnitude<U> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value().partial_cmp(&other.value())
    }
}

impl<U> fmt::Display for Magnitude<U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.open(|node| match node {
            Px(_, length) => write!(f, "{length}px"),
            Cm(_, length) => write!(f, "{length}cm"),
        })
    }
}
