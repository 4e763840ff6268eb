//! Explicit substitutions.

use crate::kernel::{Extends, Mapping, Parallel, Scope, SomeTerm, Term, Var};
use crate::language::rename::{replace, shift};
use crate::support::Mapped;
use frunk::{HCons, HNil};

/// A term in `H` for each variable of `G`, of that variable's type.
///
/// A `let mut` variable can only go to another variable. Building a substitution takes
/// logarithmic time at most, except for [`Subst::then`].
///
/// ```
/// # use welltyped_core as welltyped;
/// use welltyped::{HList, Subst, Term, build::lit, hlist, typenum::U0};
///
/// let square: Term<HList![i64], i64> = Term::var::<U0>() * Term::var::<U0>();
/// assert_eq!(square.subst(&Subst::slash(lit(7))).eval(hlist![]), Ok(49));
/// ```
#[must_use]
pub struct Subst<G, H>(pub(crate) Mapping<G, H>);

impl<G, H> Clone for Subst<G, H> {
    fn clone(&self) -> Self {
        Subst(self.0.clone())
    }
}

impl<G> Subst<G, G> {
    /// Leaves every variable as it is.
    pub const IDENTITY: Self = Subst(Mapping::IDENTITY);
}

impl<H> Subst<HNil, H> {
    /// Has no variable to replace. Add them with [`Subst::with`], outermost first.
    pub const EMPTY: Self = Subst(Mapping::CLOSED);
}

impl<A, G> Subst<HCons<A, G>, G> {
    /// Replaces the innermost variable by `term`.
    pub fn slash(term: Term<G, A>) -> Self {
        Subst::IDENTITY.with(term)
    }
}

impl<A, G> Subst<G, HCons<A, G>> {
    /// Moves every variable under one more binder.
    pub fn shift() -> Self {
        Subst::IDENTITY.weaken_by(Extends::ONE)
    }
}

impl<G, H> Subst<G, H> {
    /// The substitution under one more binder, whose variable it leaves alone.
    pub fn lift<A>(&self) -> Subst<HCons<A, G>, HCons<A, H>> {
        self.lift_by(Parallel::ONE)
    }

    /// The substitution under any binders, whose variables it leaves alone.
    pub fn lift_by<G2, H2>(&self, binders: Parallel<G, G2, H, H2>) -> Subst<G2, H2> {
        Subst(self.0.lift(binders))
    }

    /// The same replacements, seen from a longer environment.
    pub fn weaken_by<K>(&self, longer: Extends<H, K>) -> Subst<G, K> {
        Subst(self.0.shift(longer))
    }

    /// Also replaces one more variable, the new innermost, by `term`.
    pub fn with<A>(&self, term: Term<H, A>) -> Subst<HCons<A, G>, H> {
        Subst(self.0.with(Mapped::Term(term)))
    }

    /// Also renames one more variable, the new innermost, to `var`.
    pub fn with_var<A>(&self, var: Var<H, A>) -> Subst<HCons<A, G>, H> {
        Subst(self.0.with(Mapped::Var(var)))
    }

    /// This substitution, and then `next`.
    pub fn then<K>(&self, next: &Subst<H, K>) -> Subst<G, K> {
        Subst(self.0.then(&next.0, |var| match self.0.get(var, shift) {
            Mapped::Var(var) => next.0.get(var, shift),
            Mapped::Term(term) => Mapped::Term(term.subst(next)),
            Mapped::Missing => Mapped::Missing,
        }))
    }
}

impl<G, T> Term<G, T> {
    /// The term with each variable replaced, without capture. Shared subterms stay shared.
    pub fn subst<H>(&self, subst: &Subst<G, H>) -> Term<H, T> {
        replace(self, &subst.0).expect("a substitution maps every variable")
    }

    /// The same term in a shorter environment, unless it uses a variable that this lacks.
    pub fn strengthen_by<H>(&self, shorter: Extends<H, G>) -> Option<Term<H, T>> {
        replace(self, &Mapping::IDENTITY.without(shorter)).ok()
    }
}

impl<A, G, T> Term<HCons<A, G>, T> {
    /// The same term without its innermost variable, unless it uses that.
    pub fn strengthen(&self) -> Option<Term<G, T>> {
        self.strengthen_by(Extends::ONE)
    }
}

impl<G> SomeTerm<G> {
    /// [`Term::subst`], with a `replacement` for each variable's index. It gives `None` if the term uses
    /// a variable that has no replacement of its type. That of a `let mut` variable must read another.
    pub fn subst<H>(
        &self,
        scope: &Scope<G>,
        replacement: impl FnMut(usize) -> Option<SomeTerm<H>>,
    ) -> Option<SomeTerm<H>> {
        let mapping = Mapping::checked(scope, replacement);
        self.open(|term| Some(replace(term, &mapping).ok()?.into()))
    }
}
