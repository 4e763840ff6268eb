//! Where Rust meets the term: the header, the result, and `#`.
//!
//! What `#x` means depends on the type of `x`, in ways that overlap, so no trait can say it. Method
//! lookup does: the expansion builds a chain of probes, each of which dereferences to the next,
//! and calls `insert`. The first probe that has one for this type wins.

use super::expr::closed;
use super::{Expr, Here, Variable, checked, lit};
use crate::kernel::{Hidden, Prim, Rep, Scope, ScopedTerm, Term, Tuple};
use crate::runtime::{Fun, Type};
use frunk::{HCons, HNil};
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;

/// An environment that Rust code can name.
pub struct Variables<G>(pub(super) Scope<G>);

/// The environment that a term is written in, before its header.
pub fn variables<G>() -> Variables<G> {
    Variables(Scope::opaque())
}

/// The environment with one more variable of the header.
pub fn input<G, T: Type>(outer: &Variables<G>, variable: &Variable<T>) -> Variables<HCons<T, G>> {
    Variables(outer.0.push(variable.0, Rep::of()))
}

/// Names the environment `here` for the length of a splice.
pub fn splice<T>(
    here: &Here,
    body: impl for<'g> FnOnce(&Variables<Hidden<'g>>) -> Expr<T>,
) -> Expr<T> {
    here.open(|scope| body(&Variables(scope.clone())))
}

impl<G> Variables<G> {
    /// The environment as a value.
    pub fn here(&self) -> Here {
        self.0.clone().into()
    }
}

/// Hands a finished part to Rust.
pub fn term<G, T: Type>((variables,): (&Variables<G>,), (body,): (Expr<T>,)) -> Term<G, T> {
    checked(checked(variables.0.adopt(&body.term)).downcast())
}

/// Finishes a whole term that leaves some types to run time.
pub fn with_witnesses<G, T>(variables: &Variables<G>, term: Term<G, T>) -> Term<G, T> {
    let supplied = term.as_some().clone().with_witnesses(&variables.0);
    checked(supplied.expect(term.rep())).clone()
}

/// The probe for a term of the environment `G`.
pub struct Within<'v, G, V, Next>(&'v Variables<G>, PhantomData<fn(V)>, Next);

/// The probe for what fits any environment.
pub struct Anywhere<V>(PhantomData<fn(V)>);

/// The last probe.
pub struct Constant;

/// A probe that tries `variables`, and then `next`.
pub fn within<'v, G, V, Next>(
    variables: &'v Variables<G>,
    _: &V,
    next: Next,
) -> Within<'v, G, V, Next> {
    Within(variables, PhantomData, next)
}

/// The end of a chain of probes.
pub fn anywhere<V>(_: &V) -> Anywhere<V> {
    Anywhere(PhantomData)
}

impl<G, V, Next> Deref for Within<'_, G, V, Next> {
    type Target = Next;

    fn deref(&self) -> &Next {
        &self.2
    }
}

impl<V> Deref for Anywhere<V> {
    type Target = Constant;

    fn deref(&self) -> &Constant {
        &Constant
    }
}

impl<G, T, Next> Within<'_, G, Term<G, T>, Next> {
    /// A term, which is weakened to where it is put.
    pub fn insert(&self, term: Term<G, T>) -> Expr<T> {
        Expr::new(ScopedTerm::new(&self.0.0, term.into()))
    }
}

/// An environment whose terms fit anywhere.
#[diagnostic::on_unimplemented(
    message = "this term has other variables than the `term!` around it",
    label = "a term of another environment",
    note = "a splice takes a closed term, or one with the variables of the header or of its `..G`"
)]
pub trait Empty: Sized {
    /// The term as a closed one.
    fn close<T>(term: Term<Self, T>) -> Term<HNil, T>;
}

#[diagnostic::do_not_recommend]
impl Empty for HNil {
    fn close<T>(term: Term<Self, T>) -> Term<HNil, T> {
        term
    }
}

impl<G, T> Anywhere<Term<G, T>> {
    /// A closed term.
    pub fn insert(&self, term: Term<G, T>) -> Expr<T>
    where
        G: Empty,
    {
        Expr::new(closed(G::close(term).into()))
    }
}

impl<P: Tuple + Type, T: Type> Anywhere<Prim<P, T>> {
    /// A host function.
    pub fn insert(&self, prim: Prim<P, T>) -> Expr<Fun<P, T>> {
        let mut function = lit(Fun::from(prim.clone()));
        function.prim = Some(prim.into());
        function
    }
}

macro_rules! constants {
    ($([$($generic:ident)?] $rust:ty => $object:ty;)*) => {$(
        impl<$($generic: Type)?> Anywhere<$rust> {
            /// A value whose object type has another name in Rust.
            pub fn insert(&self, value: $rust) -> Expr<$object> {
                Expr::new(lit(value).term)
            }
        }
    )*};
}

// The numbers are here so that `#(1 + 2)` is an `i64`, not an `i32`.
constants! {
    [] i64 => i64;
    [] f64 => f64;
    [T] Arc<T> => T;
    [T] Box<T> => T;
}

/// A Rust value that can be a constant.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot go into a term",
    label = "not a term, a host function or a value of an object type",
    note = "numbers are `i64` and `f64`; for a type of your own, add `#[derive(Type)]`",
    note = "a closure becomes a host function through `host::function(name).pure(…)`"
)]
pub trait Insert: Sized {
    /// The constant.
    fn constant(self) -> Expr<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: Type> Insert for T {
    fn constant(self) -> Expr<T> {
        lit(self)
    }
}

impl Constant {
    /// A value.
    pub fn insert<V: Insert>(&self, value: V) -> Expr<V> {
        value.constant()
    }
}
