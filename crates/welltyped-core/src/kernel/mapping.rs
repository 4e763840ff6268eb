//! A substitution, typed: where each variable of one environment goes in another.

use super::*;
use std::collections::HashMap;

indexed! {
    /// For each variable of `G`: a variable of `H`, a term in `H`, or nothing.
    pub(crate) struct Mapping<G, H>(Levels<RawTerm>);
}

/// Where a variable of the type `T` goes in `H`.
pub(crate) type Target<H, T> = Mapped<Var<H, T>, Term<H, T>>;

fn erase<H, T>(target: Target<H, T>) -> Mapped<usize, RawTerm> {
    match target {
        Mapped::Var(var) => Mapped::Var(var.0),
        Mapped::Term(term) => Mapped::Term(term.0),
        Mapped::Missing => Mapped::Missing,
    }
}

impl<G> Mapping<G, G> {
    pub const IDENTITY: Self = Mapping::assume(Levels::IDENTITY);
}

impl<H> Mapping<HNil, H> {
    pub const CLOSED: Self = Mapping::assume(Levels::IDENTITY);
}

impl<A, G> Mapping<G, HCons<A, G>> {
    /// Sends `var` to a new innermost variable, and the others to themselves.
    pub fn redirect(var: Var<G, A>) -> Self {
        Mapping::assume(Levels::redirect(var.0))
    }
}

impl<G, H> Mapping<G, H> {
    /// Sends each variable of `scope` to the term for its index, or nowhere unless that has its
    /// type. A `let mut` variable can only go to a term that reads one.
    pub fn checked(scope: &Scope<G>, mut term: impl FnMut(usize) -> Option<SomeTerm<H>>) -> Self {
        let binders = Vec::from_iter(scope.0.whole().iter().enumerate()).into_iter();
        Mapping::assume(binders.rfold(Levels::IDENTITY, |levels, (index, binder)| {
            let term = term(index).filter(|term| *term.rep() == binder.rep);
            levels.with(match &term {
                Some(term) if !binder.mutable => Mapped::Term(term.0.clone()),
                Some(term) if let Node::Read(var) = term.0.node() => Mapped::Var(var.0),
                _ => Mapped::Missing,
            })
        }))
    }

    /// The same targets, seen from a longer environment.
    pub fn shift<K>(&self, longer: Extends<H, K>) -> Mapping<G, K> {
        Mapping::assume(self.0.shift(longer.0))
    }

    /// Under the same binders on both sides, which go to themselves.
    pub fn lift<G2, H2>(&self, binders: Parallel<G, G2, H, H2>) -> Mapping<G2, H2> {
        Mapping::assume(self.0.lift(binders.0))
    }

    /// The targets of a shorter source.
    pub fn restrict<F>(&self, shorter: Extends<F, G>) -> Mapping<F, H> {
        Mapping::assume(self.0.restrict(shorter.0))
    }

    /// With more source variables, which go nowhere.
    pub fn without<F>(&self, longer: Extends<G, F>) -> Mapping<F, H> {
        Mapping::assume(self.0.without(longer.0))
    }

    /// With one more source variable, which goes to `target`.
    pub fn with<A>(&self, target: Target<H, A>) -> Mapping<HCons<A, G>, H> {
        Mapping::assume(self.0.with(erase(target)))
    }

    pub fn get<T>(&self, var: Var<G, T>, shift: Shift) -> Target<H, T> {
        match self.0.get(var.0) {
            Mapped::Var(index) => Mapped::Var(Var::assume(index)),
            Mapped::Term((term, by)) => Mapped::Term(
                Term::<(), T>::assume_ref(term).weaken_lazily(Extends::assume(by), shift),
            ),
            Mapped::Missing => Mapped::Missing,
        }
    }

    /// `term` under the mapping, in constant time, if that only weakens it, and by at most `most`.
    pub fn as_weakening<T>(
        &self,
        term: &Term<G, T>,
        most: usize,
        shift: Shift,
    ) -> Option<Term<H, T>> {
        let by = match term.0.summary.reach {
            0 => 0,
            reach => self.0.distance(reach).filter(|by| *by <= most)?,
        };
        Some(term.weaken_lazily(Extends::assume(by), shift))
    }

    /// This mapping and then `next`. `compose` says where the two take a variable.
    pub fn then<K>(
        &self,
        next: &Mapping<H, K>,
        mut compose: impl for<'t> FnMut(Var<G, Hidden<'t>>) -> Target<K, Hidden<'t>>,
    ) -> Mapping<G, K> {
        let target = |index| erase(compose(Var::assume(index)));
        Mapping::assume(self.0.then(&next.0, target))
    }
}

/// What one pass has made of shared subterms, so that it visits each once and keeps them shared.
/// The terms and mappings are kept so that their addresses stay theirs.
#[derive(Default)]
pub(crate) struct Memo(HashMap<(usize, Option<[usize; 3]>), (RawTerm, Levels<RawTerm>, RawTerm)>);

impl Memo {
    /// `make`'s answer for `term` under `mapping`, computed once if `term` is shared.
    ///
    /// `make` sees only fresh brands, so its answer can use nothing but the two arguments, and is
    /// well typed wherever they are.
    pub fn get_or<G, H, T, E>(
        &mut self,
        term: &Term<G, T>,
        mapping: &Mapping<G, H>,
        make: impl for<'g, 'h, 't> FnOnce(
            &mut Self,
            &Term<Hidden<'g>, Hidden<'t>>,
            &Mapping<Hidden<'g>, Hidden<'h>>,
        ) -> Result<Term<Hidden<'h>, Hidden<'t>>, E>,
    ) -> Result<Term<H, T>, E> {
        let (id, is_shared) = (Arc::as_ptr(&term.0).addr(), Arc::strong_count(&term.0) > 1);
        let (remember, levels) = (term.0.summary.size > 1 && is_shared, &mapping.0);
        // A closed term is the same under every mapping.
        let key = (id, (term.0.summary.reach > 0).then(|| levels.id()));
        if remember && let Some((_, _, made)) = self.0.get(&key) {
            return Ok(Term::assume(made.clone()));
        }
        let made = make(self, Term::assume_ref(&term.0), Mapping::assume_ref(levels))?.0;
        if remember {
            self.0
                .insert(key, (term.0.clone(), levels.clone(), made.clone()));
        }
        Ok(Term::assume(made))
    }
}
