//! Traversals that hide the indices, so that the user's function is a plain closure.

use crate::kernel::{AnyTerm, Hidden, Mapping, Term, hide};
use crate::language::rebuild::{Rebuild, rebuild};
use crate::language::rename::replace;
use crate::support::{Dag, dag};
use std::convert::Infallible;

/// Each distinct node is visited once.
impl Dag for AnyTerm {
    type Key = usize;

    fn key(&self) -> Option<usize> {
        Some(self.open(|term| term.id()))
    }

    fn parts(&self) -> Vec<Self> {
        let mut parts = Vec::new();
        self.open(|term| term.open(|node| node.for_each_child(|it, _| parts.push(it.into()))));
        parts
    }
}

/// Hands `change` the term under fresh names for its indices, and names its answer as before.
pub(crate) fn hidden<G, T, E>(
    term: &Term<G, T>,
    change: impl for<'g, 't> FnOnce(
        &Term<Hidden<'g>, Hidden<'t>>,
    ) -> Result<Term<Hidden<'g>, Hidden<'t>>, E>,
) -> Result<Term<G, T>, E> {
    hide::<G, _>(|g| {
        hide::<T, _>(|t| {
            let changed = change(term.cast(t).cast_env(g))?;
            Ok(changed.cast(t.flip()).cast_env(g.flip()).clone())
        })
    })
}

/// `term` under a mapping that only names its environment anew.
pub(crate) fn unmoved<G, H, T>(term: &Term<G, T>, identity: &Mapping<G, H>) -> Term<H, T> {
    replace(term, identity).expect("the identity maps every variable")
}

struct Children<F> {
    map: F,
    changed: bool,
}

impl<F, E> Rebuild for Children<F>
where
    F: for<'g, 't> FnMut(&Term<Hidden<'g>, Hidden<'t>>) -> Result<Term<Hidden<'g>, Hidden<'t>>, E>,
{
    type Error = E;

    fn child<G, H, T>(
        &mut self,
        term: &Term<G, T>,
        mapping: &Mapping<G, H>,
    ) -> Result<Term<H, T>, E> {
        let new = hidden(term, &mut self.map)?;
        self.changed |= new.id() != term.id();
        Ok(unmoved(&new, mapping))
    }
}

impl<G, T> Term<G, T> {
    /// Combines each node with the answers for its direct subterms, which come in the order of
    /// evaluation. A shared node is combined once, and the term can be of any depth.
    ///
    /// ```
    /// # use welltyped_core as welltyped;
    /// use welltyped::{HNil, Term, build::lit};
    ///
    /// let term: Term<HNil, i64> = (lit(1) + 2) * 3;
    /// let height = term.fold(|_, below: &[u32]| below.iter().max().map_or(0, |most| most + 1));
    /// assert_eq!(height, 2);
    /// ```
    pub fn fold<R: Clone>(
        &self,
        mut combine: impl for<'g, 't> FnMut(&Term<Hidden<'g>, Hidden<'t>>, &[R]) -> R,
    ) -> R {
        dag::fold(AnyTerm::from(self), |term, answers| {
            term.open(|term| combine(term, answers))
        })
    }

    /// The same node with each direct subterm replaced, in the order of evaluation.
    ///
    /// This is one step of a traversal of your own. That may call itself from `map`, inside
    /// [`with_stack`](crate::with_stack), and visits a shared subterm each time it occurs.
    pub fn map_children(
        &self,
        mut map: impl for<'g, 't> FnMut(&Term<Hidden<'g>, Hidden<'t>>) -> Term<Hidden<'g>, Hidden<'t>>,
    ) -> Self {
        let Ok(term) = self.try_map_children(|child| Ok::<_, Infallible>(map(child)));
        term
    }

    /// [`Term::map_children`], up to the first error.
    pub fn try_map_children<E>(
        &self,
        map: impl for<'g, 't> FnMut(
            &Term<Hidden<'g>, Hidden<'t>>,
        ) -> Result<Term<Hidden<'g>, Hidden<'t>>, E>,
    ) -> Result<Self, E> {
        let changed = false;
        let mut pass = Children { map, changed };
        let rebuilt = rebuild(self, &Mapping::IDENTITY, &mut pass)?;
        Ok(if pass.changed { rebuilt } else { self.clone() })
    }
}
