//! What `match_term!` and `rules!` add: a term as the subject of quoted patterns.
//!
//! A pattern is built as a term, which needs a Rust name for its type. Where the subject's type is
//! hidden, the pattern has the type `Undecided<0>`, and a probe gives its holes the subject's back.

use super::{Expr, TypeOf, Variables, checked, type_of};
use crate::kernel::{Mut, Rep, Scope, ScopedTerm, Term};
use crate::language::IntoTerm;
use crate::runtime::{Type, Undecided};
use frunk::HCons;
use std::ops::Deref;

/// The term that is matched. It is also the probe for one of an object type.
pub struct Subject<G, T> {
    variables: Variables<G>,
    term: Term<G, T>,
    any: AnyType<T>,
}

/// The types in a pattern for a `T`.
pub struct ObjectType<T>(TypeOf<T>);

/// The types in a pattern for a term whose type is hidden.
pub struct AnyType<T>(Rep<T>);

/// The probe for a hole that has its subject's hidden type.
pub struct LikeSubject<T, A>(Rep<T>, TypeOf<A>);

/// Starts to match `term`.
pub fn subject<G, T>(term: &Term<G, T>) -> Subject<G, T> {
    Subject {
        variables: Variables(Scope::opaque()),
        term: term.clone(),
        any: AnyType(term.rep().clone()),
    }
}

impl<G, T> Deref for Subject<G, T> {
    type Target = AnyType<T>;

    fn deref(&self) -> &AnyType<T> {
        &self.any
    }
}

impl<G, T: Type> Subject<G, T> {
    /// The types of patterns for it.
    pub fn types(&self) -> ObjectType<T> {
        ObjectType(type_of())
    }
}

impl<T> ObjectType<T> {
    /// The type of a whole pattern.
    pub fn pattern(&self) -> TypeOf<T> {
        self.0
    }

    /// The type of what a hole binds.
    pub fn hole<A>(&self, ty: TypeOf<A>) -> TypeOf<A> {
        ty
    }
}

impl<T> AnyType<T> {
    /// The types of patterns for it.
    pub fn types(&self) -> &Self {
        self
    }

    /// The type of a whole pattern.
    pub fn pattern(&self) -> TypeOf<Undecided<0>> {
        type_of()
    }

    /// The type of what a hole binds.
    pub fn hole<A>(&self, ty: TypeOf<A>) -> LikeSubject<T, A> {
        LikeSubject(self.0.clone(), ty)
    }
}

impl<T, A> Deref for LikeSubject<T, A> {
    type Target = TypeOf<A>;

    fn deref(&self) -> &TypeOf<A> {
        &self.1
    }
}

impl<T> LikeSubject<T, Undecided<0>> {
    /// The subject's type.
    pub fn rep(&self) -> Rep<T> {
        self.0.clone()
    }
}

impl<A: Type> TypeOf<A> {
    /// The type as a value.
    pub fn rep(&self) -> Rep<A> {
        Rep::of()
    }
}

/// What the holes of a pattern have matched.
pub struct Found(Vec<Option<ScopedTerm>>);

impl<G, T> Subject<G, T> {
    /// Whether it has no subterms.
    pub fn is_leaf(&self) -> bool {
        self.term.size() == 1
    }

    /// Its environment.
    pub fn variables(&self) -> &Variables<G> {
        &self.variables
    }
}

/// What fills the `count` holes of `pattern`, if the subject has its form.
pub fn find<G, T, A>(
    subject: &Subject<G, T>,
    count: usize,
    _: TypeOf<A>,
    (pattern,): (Expr<A>,),
) -> Option<Found> {
    let scope = &subject.variables.0;
    let pattern = checked(scope.adopt(&pattern.term));
    crate::staging::subterms_at_holes(&pattern, count, scope, subject.term.as_some()).map(Found)
}

/// What a rule for a `Term<G, T>` can give.
#[diagnostic::on_unimplemented(
    message = "a rule for terms of type `{T}` cannot give a `{Self}`",
    label = "not a term of the same type and environment",
    note = "a hole under a binder of the pattern leaves it through `subst` or `strengthen`"
)]
pub trait Replacement<G, T> {
    /// The term.
    fn replacing(self, old: &Term<G, T>) -> Option<Term<G, T>>;
}

macro_rules! replacements {
    ($([$($generic:ident)?] $from:ty => $to:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<G, $($generic)?> Replacement<G, $to> for $from {
            fn replacing(self, _: &Term<G, $to>) -> Option<Term<G, $to>> {
                Some(self.into_term())
            }
        }
    )*};
}

replacements! {
    [T] Term<G, T> => T;
    [T] &Term<G, T> => T;
    [] i64 => i64;
    [] f64 => f64;
    [] bool => bool;
    [] String => String;
    [] &str => String;
}

impl Found {
    /// The subterm at a hole.
    pub fn term<H, A>(&self, index: usize, at: &Variables<H>, rep: Rep<A>) -> Option<Term<H, A>> {
        let term = at.0.adopt(self.0[index].as_ref()?)?;
        term.expect(&rep).cloned()
    }

    /// The value at a literal hole.
    pub fn literal<G, A: Type>(&self, index: usize, at: &Variables<G>, _: TypeOf<A>) -> Option<A> {
        self.term(index, at, Rep::of())?.constant()
    }
}

impl<G> Variables<G> {
    /// The environment under a binder of a pattern.
    pub fn under<A: Type>(&self, _: TypeOf<A>) -> Variables<HCons<A, G>> {
        Variables(self.0.push("", Rep::of()))
    }

    /// The environment under a binder that has `mut`.
    pub fn under_mut<A: Type>(&self, _: TypeOf<A>) -> Variables<HCons<Mut<A>, G>> {
        Variables(self.0.push_mut("", Rep::of()))
    }
}
