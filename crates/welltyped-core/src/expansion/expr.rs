//! Expressions that bind nothing.

use super::{Here, TypeOf, checked};
use crate::kernel::{Frame, Sealed};
use crate::{Fun, Hidden, Location, Prim, SomePrim, SomeRep, SomeTerm, SomeValue, Type};
use frunk::HNil;
use std::marker::PhantomData;

/// A part of a term, of type `T`.
pub struct Expr<T> {
    pub(super) term: Sealed,
    /// The primitive that this function is, so that a call can apply it directly.
    pub(super) prim: Option<SomePrim>,
    ty: PhantomData<fn(T) -> T>,
}

impl<T> Expr<T> {
    pub(super) fn new(term: Sealed) -> Self {
        Expr {
            term,
            prim: None,
            ty: PhantomData,
        }
    }

    /// Itself. rustc does not pass the type that it expects through a method call.
    pub fn settled(self) -> Self {
        self
    }

    /// Its type.
    pub fn ty(&self) -> TypeOf<T> {
        super::type_of()
    }
}

/// The term that `make` makes `here`, which reports its faults where the macro's caller wrote it.
#[track_caller]
pub(super) fn build(
    here: &Here,
    make: impl for<'g> FnOnce(&Frame<Hidden<'g>>) -> Option<SomeTerm<Hidden<'g>>>,
) -> Sealed {
    let location = Location::caller();
    checked(here.open(|frame| Some(frame.seal(make(frame)?.at(location)))))
}

pub(super) fn unseal_all<G>(frame: &Frame<G>, terms: &[Sealed]) -> Option<Vec<SomeTerm<G>>> {
    terms.iter().map(|term| frame.unseal(term)).collect()
}

pub(super) fn closed(term: SomeTerm<HNil>) -> Sealed {
    Frame::fresh().seal(term)
}

/// A tuple of types, as a list of operands.
#[diagnostic::on_unimplemented(
    message = "a tuple or a list of parameters has at most twelve parts"
)]
pub trait Operands {
    /// An [`Expr`] for each.
    type Exprs;
    /// A [`TypeOf`] for each.
    type Types;

    /// The operands without their types.
    fn erase(exprs: Self::Exprs) -> Vec<Sealed>;
}

macro_rules! operands {
    ($($first:ident $($rest:ident)*)?) => {
        #[diagnostic::do_not_recommend]
        impl<$($first, $($rest),*)?> Operands for ($($first, $($rest,)*)?) {
            type Exprs = ($(Expr<$first>, $(Expr<$rest>,)*)?);
            type Types = ($(TypeOf<$first>, $(TypeOf<$rest>,)*)?);

            #[allow(non_snake_case)]
            fn erase(($($first, $($rest,)*)?): Self::Exprs) -> Vec<Sealed> {
                vec![$($first.term, $($rest.term),*)?]
            }
        }

        $(operands!($($rest)*);)?
    };
}

operands!(A B C D E F G H I J K L);

/// `value`, which must have the type `T`.
pub fn ascribe<T>((value,): (Expr<T>,)) -> Expr<T> {
    value
}

/// A constant.
pub fn lit<T: Type>(value: T) -> Expr<T> {
    Expr::new(closed(SomeTerm::lit(&SomeValue::new(value))))
}

/// Has a method for each built-in one, which gives its primitive.
pub struct BuiltIn;

/// An operator or a method.
#[track_caller]
pub fn apply<P: Operands, T>(here: &Here, prim: Prim<P, T>, operands: P::Exprs) -> Expr<T> {
    Expr::new(apply_erased(here, &prim, &P::erase(operands)))
}

#[track_caller]
fn apply_erased(here: &Here, prim: &SomePrim, operands: &[Sealed]) -> Sealed {
    build(here, |frame| {
        SomeTerm::apply(prim, unseal_all(frame, operands)?)
    })
}

/// `function(arguments)`.
#[track_caller]
pub fn call<P: Operands, T>(
    here: &Here,
    (function,): (Expr<Fun<P, T>>,),
    arguments: P::Exprs,
) -> Expr<T> {
    let arguments = P::erase(arguments);
    Expr::new(match &function.prim {
        Some(prim) => apply_erased(here, prim, &arguments),
        None => build(here, |frame| {
            (frame.unseal(&function.term)?).call(unseal_all(frame, &arguments)?)
        }),
    })
}

/// `(a, b, …)`.
#[track_caller]
pub fn tuple<P: Operands>(here: &Here, parts: P::Exprs) -> Expr<P> {
    Expr::new(build(here, |frame| {
        let parts = unseal_all(frame, &P::erase(parts))?;
        let rep = SomeRep::tuple(parts.iter().map(|part| part.rep().clone()));
        SomeTerm::construct(&rep, 0, parts)
    }))
}

/// `vec![a, b, …]`.
#[track_caller]
pub fn vector<T: Type, const N: usize>(here: &Here, items: [Expr<T>; N]) -> Expr<Vec<T>> {
    let prim = SomePrim::vec_of(&SomeRep::of::<T>(), N);
    Expr::new(apply_erased(here, &prim, &items.map(|item| item.term)))
}

/// `if test { yes } else { no }`.
#[track_caller]
pub fn cond<T>(here: &Here, (test, yes, no): (Expr<bool>, Expr<T>, Expr<T>)) -> Expr<T> {
    Expr::new(build(here, |frame| {
        let [test, yes, no] = [&test.term, &yes.term, &no.term].map(|it| frame.unseal(it));
        SomeTerm::cond(&test?, &yes?, &no?)
    }))
}

/// `first; rest`.
pub fn then<A, T>(here: &Here, first: Expr<A>, rest: Expr<T>) -> Expr<T> {
    let mut block = super::block();
    super::effect(first, here, &mut block);
    super::end(block, (rest,))
}

/// `while test { body }`.
#[track_caller]
pub fn while_(here: &Here, (test, body): (Expr<bool>, Expr<()>)) -> Expr<()> {
    Expr::new(build(here, |frame| {
        SomeTerm::while_(&frame.unseal(&test.term)?, &frame.unseal(&body.term)?)
    }))
}
