//! Combinators for patterns. `first | second` makes an or-pattern.

use crate::kernel::{Is, Mut, Pat, PatNode, Pats, Rep, Tuple, Variant, hide};
use crate::runtime::{Either, Type};
use frunk::HCons;
use std::ops::{BitOr, RangeInclusive};

/// `_`.
pub fn wild<G, T: Type>() -> Pat<T, G, G> {
    wild_as(&Rep::of())
}

pub(crate) fn wild_as<G, T>(rep: &Rep<T>) -> Pat<T, G, G> {
    Pat::new(rep.clone(), PatNode::Wild(Is::REFL))
}

/// `name`. The name is only for printing.
pub fn bind<G, T: Type>(name: &str) -> Pat<T, G, HCons<T, G>> {
    bind_as(name, &Rep::of())
}

/// `name`, at a type that may be known only at run time.
pub fn bind_as<G, T>(name: &str, rep: &Rep<T>) -> Pat<T, G, HCons<T, G>> {
    Pat::new(rep.clone(), PatNode::Bind(Is::REFL, name.into()))
}

/// `mut name`.
pub fn bind_mut<G, T: Type>(name: &str) -> Pat<T, G, HCons<Mut<T>, G>> {
    bind_mut_as(name, &Rep::of())
}

pub(crate) fn bind_mut_as<G, T>(name: &str, rep: &Rep<T>) -> Pat<T, G, HCons<Mut<T>, G>> {
    Pat::new(rep.clone(), PatNode::BindMut(Is::REFL, name.into()))
}

/// An integer.
pub fn int<G>(value: i64) -> Pat<i64, G, G> {
    range(value..=value)
}

/// `low..=high`.
pub fn range<G>(range: RangeInclusive<i64>) -> Pat<i64, G, G> {
    let (low, high) = range.into_inner();
    Pat::new(Rep::of(), PatNode::Int(Is::REFL, Is::REFL, low, high))
}

/// A float.
pub fn float<G>(value: f64) -> Pat<f64, G, G> {
    Pat::new(Rep::of(), PatNode::Float(Is::REFL, Is::REFL, value))
}

/// `true` or `false`.
pub fn boolean<G>(value: bool) -> Pat<bool, G, G> {
    Pat::new(Rep::of(), PatNode::Bool(Is::REFL, Is::REFL, value))
}

/// A string.
pub fn text<G>(value: &str) -> Pat<String, G, G> {
    Pat::new(Rep::of(), PatNode::Text(Is::REFL, Is::REFL, value.into()))
}

/// `(a, b, …)`, from a tuple of patterns.
pub fn tuple<G, H, P: Tuple + Type>(parts: impl Into<Pats<P, G, H>>) -> Pat<P, G, H> {
    Variant::known(0).pattern(parts)
}

/// `None`.
pub fn none<G, T: Type>() -> Pat<Option<T>, G, G> {
    Variant::known(0).pattern(())
}

/// `Some(item)`.
pub fn some<G, H, T: Type>(item: Pat<T, G, H>) -> Pat<Option<T>, G, H> {
    Variant::known(1).pattern((item,))
}

/// `Left(item)`.
pub fn left<G, H, A: Type, B: Type>(item: Pat<A, G, H>) -> Pat<Either<A, B>, G, H> {
    Variant::known(0).pattern((item,))
}

/// `Right(item)`.
pub fn right<G, H, A: Type, B: Type>(item: Pat<B, G, H>) -> Pat<Either<A, B>, G, H> {
    Variant::known(1).pattern((item,))
}

/// `first @ second`.
pub fn both<G, M, H, T>(first: Pat<T, G, M>, second: Pat<T, M, H>) -> Pat<T, G, H> {
    hide::<M, _>(|m| {
        let first = first.cast(Is::REFL, Is::REFL, m).clone();
        let second = second.cast(Is::REFL, m, Is::REFL).clone();
        Pat::new(first.rep().clone(), PatNode::Both(first, second))
    })
}

impl<P, T> Variant<P, T> {
    /// The pattern for this variant, from a tuple of patterns for its fields.
    pub fn pattern<G, H>(&self, fields: impl Into<Pats<P, G, H>>) -> Pat<T, G, H> {
        hide::<P, _>(|p| {
            let fields = fields.into().cast(p, Is::REFL, Is::REFL);
            let node = PatNode::Variant(self.cast(p, Is::REFL).clone(), fields);
            Pat::new(self.rep().clone(), node)
        })
    }
}

impl<T, G, H> BitOr for Pat<T, G, H> {
    type Output = Self;

    fn bitor(self, second: Self) -> Self {
        Pat::new(self.rep().clone(), PatNode::Or(self, second))
    }
}
