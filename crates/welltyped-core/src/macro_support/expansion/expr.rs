//! Expressions that bind nothing.

use super::{Here, TypeOf, checked};
use crate::kernel::{Hidden, Prim, Scope, ScopedTerm, SomeTerm};
use crate::runtime::{Fun, SomePrim, SomeRep, SomeValue, Type};
use crate::support::Location;
use frunk::HNil;
use std::marker::PhantomData;

/// A part of a term, of type `T`.
pub struct Expr<T> {
    pub(super) term: ScopedTerm,
    /// The primitive that this function is, so that a call can apply it directly.
    pub(super) prim: Option<SomePrim>,
    ty: PhantomData<fn(T) -> T>,
}

impl<T> Expr<T> {
    pub(super) fn new(term: ScopedTerm) -> Self {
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
    make: impl for<'g> FnOnce(&Scope<Hidden<'g>>) -> Option<SomeTerm<Hidden<'g>>>,
) -> ScopedTerm {
    let location = Location::caller();
    checked(here.open(|scope| Some(ScopedTerm::new(scope, make(scope)?.at(location)))))
}

pub(super) fn adopt_all<G>(scope: &Scope<G>, terms: &[ScopedTerm]) -> Option<Vec<SomeTerm<G>>> {
    terms.iter().map(|term| scope.adopt(term)).collect()
}

pub(super) fn closed(term: SomeTerm<HNil>) -> ScopedTerm {
    ScopedTerm::new(&Scope::EMPTY, term)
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
    fn erase(exprs: Self::Exprs) -> Vec<ScopedTerm>;
}

macro_rules! operands {
    ($($first:ident $($rest:ident)*)?) => {
        #[diagnostic::do_not_recommend]
        impl<$($first, $($rest),*)?> Operands for ($($first, $($rest,)*)?) {
            type Exprs = ($(Expr<$first>, $(Expr<$rest>,)*)?);
            type Types = ($(TypeOf<$first>, $(TypeOf<$rest>,)*)?);

            #[allow(non_snake_case)]
            fn erase(($($first, $($rest,)*)?): Self::Exprs) -> Vec<ScopedTerm> {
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

/// An operator or a method.
#[track_caller]
pub fn apply<P: Operands, T>(here: &Here, prim: Prim<P, T>, operands: P::Exprs) -> Expr<T> {
    Expr::new(apply_erased(here, &prim, &P::erase(operands)))
}

#[track_caller]
fn apply_erased(here: &Here, prim: &SomePrim, operands: &[ScopedTerm]) -> ScopedTerm {
    build(here, |scope| {
        SomeTerm::apply(prim, adopt_all(scope, operands)?)
    })
}

/// A type that `as` converts to `T`.
#[diagnostic::on_unimplemented(message = "cannot convert `{Self}` to `{T}` with `as`")]
pub trait Cast<T> {}

impl<T> Cast<T> for T {}
impl Cast<f64> for i64 {}
impl Cast<i64> for f64 {}
impl Cast<i64> for bool {}

/// `value as _`.
#[track_caller]
pub fn cast<A: Cast<T>, T: Type>(here: &Here, (value,): (Expr<A>,)) -> Expr<T> {
    let (from, to) = (
        value.term.open(|_, it| it.rep().clone()),
        SomeRep::of::<T>(),
    );
    let prim = (from != to).then(|| checked(SomePrim::builtin(&format!("as {to}"), &[from])));
    Expr::new(match prim {
        Some(prim) => apply_erased(here, &prim, &[value.term]),
        None => value.term,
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
        None => build(here, |scope| {
            (scope.adopt(&function.term)?).call(adopt_all(scope, &arguments)?)
        }),
    })
}

/// `(a, b, …)`.
#[track_caller]
pub fn tuple<P: Operands>(here: &Here, parts: P::Exprs) -> Expr<P> {
    Expr::new(build(here, |scope| {
        let parts = adopt_all(scope, &P::erase(parts))?;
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
    Expr::new(build(here, |scope| {
        let [test, yes, no] = [&test.term, &yes.term, &no.term].map(|it| scope.adopt(it));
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
    Expr::new(build(here, |scope| {
        SomeTerm::while_(&scope.adopt(&test.term)?, &scope.adopt(&body.term)?)
    }))
}
