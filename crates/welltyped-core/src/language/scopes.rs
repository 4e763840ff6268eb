//! Building scopes, reading their variables, and moving terms between them.

use super::build::read_var;
use super::pat;
use super::rename::shift;
use crate::kernel::{
    Binders, Binding, Hidden, Is, Mut, Node, Pat, Place, Rep, Scope, ScopedTerm, SomePat,
    SomePlace, SomeTerm, Term,
};
use crate::runtime::{Binder, Either, SomeScope, Type};
use crate::support::List;
use frunk::{HCons, HNil};
use std::convert::Infallible;

/// A frunk list of object types.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an environment",
    note = "an environment is a list of object types, such as `HList![i64, bool]`"
)]
pub trait Environment: Sized {
    /// The environment as a value. Its variables have no names.
    fn scope() -> Scope<Self>;
}

impl Environment for HNil {
    fn scope() -> Scope<Self> {
        Scope::EMPTY
    }
}

impl<A: Type, G: Environment> Environment for HCons<A, G> {
    fn scope() -> Scope<Self> {
        G::scope().push("", Rep::of())
    }
}

impl<G> From<Scope<G>> for SomeScope {
    fn from(scope: Scope<G>) -> Self {
        scope.erased().clone()
    }
}

impl<G> Scope<G> {
    fn list(&self) -> &List<Binder> {
        &self.erased().binders
    }

    /// The scope with one more variable.
    pub fn push<A>(&self, name: &str, rep: Rep<A>) -> Scope<HCons<A, G>> {
        self.enter(&pat::bind_as(name, &rep).binders())
    }

    /// The scope with one more `let mut` variable.
    pub fn push_mut<A>(&self, name: &str, rep: Rep<A>) -> Scope<HCons<Mut<A>, G>> {
        self.enter(&pat::bind_mut_as(name, &rep).binders())
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.list().len()
    }

    /// Whether there are no variables.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The variables, innermost first, as `G` lists them.
    pub fn binders(&self) -> impl Iterator<Item = &Binder> {
        self.list().iter()
    }

    /// The same scope with other names, in the order of `G`. Variables past the last name keep theirs.
    pub fn named<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> Self {
        let mut binders: Vec<Binder> = self.binders().cloned().collect();
        for (binder, name) in binders.iter_mut().zip(names) {
            binder.name = name.into();
        }
        self.without(self.len(), |base, _| {
            Binders::declare(binders.into_iter().rev(), |binders| {
                let renamed = base.enter(binders);
                let same = renamed.equals(self).expect("names do not count");
                renamed.cast(same).clone()
            })
        })
    }

    /// The variable with this name that `shadowing` others of the name lie inside.
    pub(crate) fn find(&self, name: &str, shadowing: usize) -> Option<Binding<G>> {
        let mut named = self.binders().enumerate().filter(|it| &*it.1.name == name);
        self.lookup(named.nth(shadowing)?.0)
    }

    /// `term` in this scope, if it is closed or this scope extends its own.
    pub(crate) fn adopt(&self, term: &ScopedTerm) -> Option<SomeTerm<G>> {
        let added = term.open(|own, _| self.len().saturating_sub(own.len()));
        term.shifted(self, added)
    }
}

impl<G, H> Binders<G, H> {
    /// Hands `body` all but the last variable, and the pattern that binds the last.
    /// If there is none, the two environments are the same.
    pub(crate) fn split_last<R>(
        &self,
        body: impl for<'m, 'a> FnOnce(&Binders<G, Hidden<'m>>, &Pat<Hidden<'a>, Hidden<'m>, H>) -> R,
    ) -> Result<R, Is<G, H>> {
        let Some((last, earlier)) = self.list().split_last() else {
            let none = pat::wild::<G, ()>().binders();
            return Err(none.equals(self).expect("neither binds anything"));
        };
        let outer = Scope::<G>::opaque();
        Ok(Binders::declare(earlier.to_vec(), |earlier| {
            SomePat::bind(&last.name, &last.rep, last.mutable).open(|last| {
                let inner = outer.enter(earlier).enter(&last.binders());
                let same = inner.equals(&outer.enter(self));
                let same = same.expect("these are its variables");
                body(earlier, last.cast(Is::REFL, Is::REFL, same))
            })
        }))
    }
}

impl<G> Binding<G> {
    /// The term that reads it.
    pub fn term(&self) -> SomeTerm<G> {
        self.open(|var, rep| match var {
            Either::Left(var) => Term::new(rep.clone(), Node::Var(var)).into(),
            Either::Right(var) => read_var(var, rep).into(),
        })
    }

    /// The place that it is, if it can be assigned.
    pub fn place(&self) -> Option<SomePlace<G>> {
        self.open(|var, rep| match var {
            Either::Left(_) => None,
            Either::Right(var) => Some(Place::new(var, rep.clone()).into()),
        })
    }
}

impl ScopedTerm {
    /// The term in `scope`, if that is the same environment as its own.
    pub fn expect<G>(&self, scope: &Scope<G>) -> Option<SomeTerm<G>> {
        self.open(|own, term| Some(term.clone().cast_env(own.equals(scope)?)))
    }

    /// The term in `scope`, if that has each variable that it uses `by` places further out.
    pub(crate) fn shifted<H>(&self, scope: &Scope<H>, by: usize) -> Option<SomeTerm<H>> {
        let Ok(moved) = self.move_to::<H, Infallible>(scope, (by, shift), &mut |_| Ok(()));
        moved
    }

    /// [`Scope::adopt`], if the term is closed or `scope` was made from its very scope. That takes
    /// no search, and the variables are then the same ones, and not just of the same types.
    pub(crate) fn under<H>(&self, scope: &Scope<H>) -> Option<SomeTerm<H>> {
        let is_ancestor = self.open(|own, term| {
            let outer = scope.list().skip(scope.len().saturating_sub(own.len()));
            outer.id() == own.list().id() || term.open(|term| term.reach() == 0)
        });
        is_ancestor.then(|| scope.adopt(self))?
    }

    /// The variables that the term uses, with their indices.
    pub(crate) fn used(&self) -> Vec<(usize, Binder)> {
        self.open(|scope, term| {
            let binder = |index| Some((index, scope.list().get(index)?.clone()));
            let free = term.open(|term| term.free_variables());
            free.into_iter().filter_map(binder).collect()
        })
    }
}
