//! The bridge: checking a tree into a `Term`, so that a composed language gets every back end.
//!
//! All nodes of a fold give one type of result, but terms under different binders have different
//! types. So a result is a term with its scope beside it, and the helpers here compare that scope
//! with the current one, in constant time, before they hand the term to a checked constructor. A
//! wrong algebra can therefore cause an error, but never an ill-typed term.

use crate::{Analysis, CoveredBy, Env, Error, ErrorKind, Fold, Language, Name, Tree};
use std::fmt::{self, Debug, Formatter};
use std::mem::replace;
use welltyped_core::{
    Binders, Environment, HNil, Hidden, Pat, Scope, ScopedTerm, SomePat, SomePrim, SomeRep,
    SomeScope, SomeTerm, Term, Type, build,
};

/// The analysis that checks a tree and builds its typed term.
///
/// `C` is more context, for fragments and combinators of your own.
#[derive(Clone)]
pub struct Bridge<C = ()> {
    scope: SomeScope,
    /// For each name, how many variables lie outside its binder.
    levels: Env<usize>,
    /// Your own part of the context.
    pub extra: C,
}

impl<C: Debug> Debug for Bridge<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bridge")
            .field("extra", &self.extra)
            .finish_non_exhaustive()
    }
}

impl<C> Analysis for Bridge<C> {
    type Output = Checked;
    type Error = Error;
}

/// A typed term whose environment and type are known only at run time.
#[derive(Clone)]
#[must_use]
pub struct Checked(ScopedTerm);

impl Checked {
    /// The term's type.
    pub fn rep(&self) -> &SomeRep {
        self.0.rep()
    }

    /// The term at any type, in the scope that it was checked in.
    ///
    /// # Errors
    /// A `Scope` error if `scope` is another one.
    pub fn in_scope<G>(&self, scope: &Scope<G>) -> Result<SomeTerm<G>, Error> {
        let elsewhere = || Error::new(ErrorKind::Scope, "the term was checked in another scope");
        self.0.expect(scope).ok_or_else(elsewhere)
    }

    /// The term, at its Rust types.
    ///
    /// # Errors
    /// A `Scope` or `Type` error if it has others.
    pub fn to_term<G: Environment, T: Type>(&self) -> Result<Term<G, T>, Error> {
        let term = self.in_scope(&G::scope())?.downcast();
        term.ok_or_else(|| Error::mismatch(&SomeRep::of::<T>(), self.rep()))
    }
}

impl Debug for Checked {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Checked").field(self.rep()).finish()
    }
}

impl Bridge {
    /// A bridge with nothing in scope.
    pub fn new() -> Self {
        Bridge::with(&Scope::<HNil>::EMPTY, ())
    }
}

impl Default for Bridge {
    fn default() -> Self {
        Bridge::new()
    }
}

impl<C> Bridge<C> {
    /// A bridge to terms in `scope`, whose variables go by their names, with `extra` as your part
    /// of its context.
    pub fn with<G>(scope: &Scope<G>, extra: C) -> Self {
        let binders: Vec<_> = scope.binders().collect();
        let outermost_first = binders.iter().rev().enumerate();
        Bridge {
            scope: scope.clone().into(),
            levels: outermost_first.fold(Env::default(), |levels, (level, binder)| {
                levels.bind(&*binder.name, level)
            }),
            extra,
        }
    }

    /// A constant.
    pub fn lit<T: Type>(&self, value: T) -> Checked {
        self.scope
            .open(|scope| Checked(ScopedTerm::new(scope, build::lit(value).into())))
    }

    /// The variable called `name`.
    ///
    /// # Errors
    /// A `Scope` error if there is none.
    pub fn var(&self, name: &Name) -> Result<Checked, Error> {
        let level = self.levels.lookup(name)?;
        self.scope.open(|scope| {
            let binding = scope.lookup(scope.len() - 1 - level);
            let term = binding.ok_or_else(|| Error::unbound(name))?.term();
            Ok(Checked(ScopedTerm::new(scope, term)))
        })
    }

    /// The built-in operator or method called `name`, such as `+` or `max`, applied to `operands`.
    ///
    /// # Errors
    /// A `Type` error if there is none for their types.
    pub fn builtin(&self, name: &str, operands: &[Checked]) -> Result<Checked, Error> {
        let reps: Vec<_> = operands.iter().map(|it| it.rep().clone()).collect();
        let prim = SomePrim::builtin(name, &reps).ok_or_else(|| misfit(name, operands))?;
        self.apply(&prim, operands)
    }

    /// A primitive, such as a host function, applied to `operands`.
    ///
    /// # Errors
    /// A `Type` error if it takes other types.
    pub fn apply(&self, prim: &SomePrim, operands: &[Checked]) -> Result<Checked, Error> {
        self.scope.open(|scope| {
            let term = SomeTerm::apply(prim, all_in(scope, operands)?);
            let term = term.ok_or_else(|| misfit(prim.name(), operands))?;
            Ok(Checked(ScopedTerm::new(scope, term)))
        })
    }

    /// What `construct` makes of the terms of `parts`, with the constructors of [`SomeTerm`].
    ///
    /// # Errors
    /// A `Type` error that names `what` if it gives `None`.
    pub fn build<const N: usize>(
        &self,
        what: &str,
        parts: &[Checked; N],
        construct: impl for<'g> FnOnce(&[SomeTerm<Hidden<'g>>; N]) -> Option<SomeTerm<Hidden<'g>>>,
    ) -> Result<Checked, Error> {
        self.scope.open(|scope| {
            let term = construct(&each_in(scope, parts)?).ok_or_else(|| misfit(what, parts))?;
            Ok(Checked(ScopedTerm::new(scope, term)))
        })
    }

    /// A construct that binds `name`, of type `rep`, in `body`.
    ///
    /// `construct` gets the binder as a pattern, the terms of `outside`, which cannot see the
    /// name, and the body's term. [`SomeTerm::let_`] and [`SomeTerm::for_range`] take just these.
    ///
    /// # Errors
    /// The body's own, or a `Type` error if `construct` gives `None`.
    pub fn bind<L: Language, const N: usize>(
        fold: &mut impl Fold<L, Self>,
        name: &Name,
        rep: &SomeRep,
        outside: &[Checked; N],
        body: &Tree<L>,
        construct: impl for<'t, 'g, 'h> FnOnce(
            &Pat<Hidden<'t>, Hidden<'g>, Hidden<'h>>,
            &[SomeTerm<Hidden<'g>>; N],
            &SomeTerm<Hidden<'h>>,
        ) -> Option<SomeTerm<Hidden<'g>>>,
    ) -> Result<Checked, Error> {
        Self::in_scope(fold, |fold, scope| {
            SomePat::bind(name.as_str(), rep, false).open(|pat| {
                let body = Self::under(fold, scope, &pat.binders(), |fold| fold.run(body))?;
                construct(pat, &each_in(scope, outside)?, &body).ok_or_else(|| {
                    let reps = outside.iter().map(Checked::rep).chain([body.rep()]);
                    misfit_reps(&format!("the binder of `{name}`"), reps)
                })
            })
        })
    }

    /// Gives the current scope a name, for `build` to make a term in.
    pub(crate) fn in_scope<L: Language, F: Fold<L, Self>>(
        fold: &mut F,
        build: impl for<'g> FnOnce(&mut F, &Scope<Hidden<'g>>) -> Result<SomeTerm<Hidden<'g>>, Error>,
    ) -> Result<Checked, Error> {
        let scope = fold.scope.clone();
        scope.open(|scope| Ok(Checked(ScopedTerm::new(scope, build(fold, scope)?))))
    }

    /// Runs `body` with `binders` added to `scope`, which is the current one.
    pub(crate) fn under<L: Language, F: Fold<L, Self>, G, H>(
        fold: &mut F,
        scope: &Scope<G>,
        binders: &Binders<G, H>,
        body: impl FnOnce(&mut F) -> Result<Checked, Error>,
    ) -> Result<SomeTerm<H>, Error> {
        let inner = scope.enter(binders);
        let outer_scope = replace(&mut fold.scope, inner.clone().into());
        let outer_levels = fold.levels.clone();
        for (binder, level) in binders.list().iter().zip(scope.len()..) {
            fold.levels = fold.levels.bind(&*binder.name, level);
        }
        let body = body(fold);
        (fold.scope, fold.levels) = (outer_scope, outer_levels);
        body?.in_scope(&inner)
    }

    /// Bridges `child`, which must have the type `wanted`.
    ///
    /// # Errors
    /// The child's own, or a `Type` error if it has another type.
    pub fn expect<L: Language>(
        fold: &mut impl Fold<L, Self>,
        child: &Tree<L>,
        wanted: &SomeRep,
    ) -> Result<Checked, Error> {
        let child = fold.run(child)?;
        super::check::same(wanted, child.rep()).map(|()| child)
    }
}

fn all_in<G>(scope: &Scope<G>, parts: &[Checked]) -> Result<Vec<SomeTerm<G>>, Error> {
    parts.iter().map(|part| part.in_scope(scope)).collect()
}

fn each_in<G, const N: usize>(
    scope: &Scope<G>,
    parts: &[Checked; N],
) -> Result<[SomeTerm<G>; N], Error> {
    let terms = all_in(scope, parts)?;
    Ok(std::array::from_fn(|position| terms[position].clone()))
}

fn misfit(what: &str, parts: &[Checked]) -> Error {
    misfit_reps(&format!("`{what}`"), parts.iter().map(Checked::rep))
}

fn misfit_reps<'r>(what: &str, reps: impl Iterator<Item = &'r SomeRep>) -> Error {
    let reps = SomeRep::tuple(reps.cloned());
    Error::new(ErrorKind::Type, format!("{what} cannot take `{reps:.200}`"))
}

impl<L: Language> Tree<L> {
    /// Checks the program into a typed term. `inputs` names the variables of `G`, in its order.
    ///
    /// # Errors
    /// A `Scope` or `Type` error, also if the program's type is not `T`.
    pub fn to_term<G: Environment, T: Type>(&self, inputs: &[&str]) -> Result<Term<G, T>, Error>
    where
        L: CoveredBy<Bridge>,
    {
        let scope = G::scope().named(inputs.iter().copied());
        if inputs.len() != scope.len() {
            let (names, variables) = (inputs.len(), scope.len());
            let message = format!(
                "expected as many names as inputs, which is {variables}, but found {names}"
            );
            return Err(Error::new(ErrorKind::Scope, message));
        }
        self.fold(&mut Bridge::with(&scope, ()))?.to_term()
    }
}
