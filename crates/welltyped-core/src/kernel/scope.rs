//! Environments as values, for code that learns them at run time.

use super::proof::add_depths;
use super::{
    Extends, Hidden, Is, Mut, Node, Pat, Place, Rep, SomePat, SomePlace, SomeRep, SomeTerm, Term,
    Type, Var,
};
use crate::list::List;
use frunk::{HCons, HNil};
use std::sync::Arc;

/// One variable of an environment.
#[derive(Clone)]
#[non_exhaustive]
pub struct Binder {
    /// The name that it prints with. Nothing else depends on it.
    pub name: Arc<str>,
    /// Its type.
    pub rep: SomeRep,
    /// Whether it is a `let mut` variable.
    pub mutable: bool,
}

impl Binder {
    /// A variable that cannot be assigned.
    pub fn new(name: impl Into<Arc<str>>, rep: SomeRep) -> Self {
        Binder {
            name: name.into(),
            rep,
            mutable: false,
        }
    }

    pub(super) fn same_entry(&self, other: &Binder) -> bool {
        self.rep == other.rep && self.mutable == other.mutable
    }

    pub(super) fn binding<G>(&self, index: usize) -> Binding<G> {
        Binding::assume((index, self.clone()))
    }
}

indexed! {
    /// The variables by which `H` extends `G`, outermost first.
    pub struct Binders<G, H>(Arc<[Binder]>);
}

impl<G> Binders<G, G> {
    /// Hands `body` the environment that `binders` extend `G` to.
    pub fn declare<R>(
        binders: impl IntoIterator<Item = Binder>,
        body: impl for<'h> FnOnce(&Binders<G, Hidden<'h>>) -> R,
    ) -> R {
        body(&Binders::assume(binders.into_iter().collect()))
    }
}

impl<G, H> Binders<G, H> {
    /// The variables, outermost first.
    pub fn list(&self) -> &[Binder] {
        &self.0
    }

    /// Proof that `H` extends `G`.
    pub fn extension(&self) -> Extends<G, H> {
        Extends::assume(self.0.len())
    }

    /// The variable at `position` in the list.
    pub fn get(&self, position: usize) -> Option<Binding<H>> {
        Some(self.0.get(position)?.binding(self.0.len() - 1 - position))
    }

    /// Hands `body` all but the last variable, and the pattern that binds the last.
    /// If there is none, the two environments are the same.
    pub(crate) fn split_last<R>(
        &self,
        body: impl for<'m, 'a> FnOnce(&Binders<G, Hidden<'m>>, &Pat<Hidden<'a>, Hidden<'m>, H>) -> R,
    ) -> Result<R, Is<G, H>> {
        let (last, earlier) = self.0.split_last().ok_or(Is::AXIOM)?;
        let pat = SomePat::bind(&last.name, &last.rep, last.mutable);
        Ok(body(&Binders::assume(earlier.into()), &Pat::assume(pat)))
    }

    /// Proof that both extend `G` to the same environment, if they do.
    pub fn equals<K>(&self, other: &Binders<G, K>) -> Option<Is<H, K>> {
        let same = self.0.len() == other.0.len()
            && self.0.iter().zip(&*other.0).all(|(a, b)| a.same_entry(b));
        same.then_some(Is::AXIOM)
    }
}

indexed! {
    /// A variable of `G` whose type is known only at run time.
    pub struct Binding<G>((usize, Binder));
}

impl<G> Binding<G> {
    /// Its de Bruijn index.
    pub fn index(&self) -> usize {
        self.0.0
    }

    /// Its name, type and mutability.
    pub fn binder(&self) -> &Binder {
        &self.0.1
    }

    /// The term that reads it.
    pub fn term(&self) -> SomeTerm<G> {
        let (index, binder) = &self.0;
        let node = match binder.mutable {
            true => Node::Read(Var::assume(*index)),
            false => Node::Var(Var::assume(*index)),
        };
        Term::<G, ()>::new(Rep::assume(binder.rep.clone()), node).into()
    }

    /// The place that it is, if it can be assigned.
    pub fn place(&self) -> Option<SomePlace<G>> {
        let (index, binder) = &self.0;
        let rep = Rep::<()>::assume(binder.rep.clone());
        binder
            .mutable
            .then(|| Place::new(Var::assume(*index), rep).into())
    }

    /// The same variable, seen from a longer environment.
    pub fn weaken<H>(self, longer: Extends<G, H>) -> Binding<H> {
        Binding::assume((add_depths(self.0.0, longer.0), self.0.1))
    }
}

indexed! {
    /// The environment `G` as a value. Extending one takes constant time, and a look-up logarithmic.
    pub struct Scope<G>(List<Binder>);
}

impl Scope<HNil> {
    /// No variables.
    pub const EMPTY: Self = Scope::assume(List::EMPTY);
}

impl<G> Scope<G> {
    /// The scope with one more variable.
    pub fn push<A>(&self, name: &str, rep: Rep<A>) -> Scope<HCons<A, G>> {
        Scope::assume(self.0.push(Binder::new(name, rep.0)))
    }

    /// The scope with one more `let mut` variable.
    pub fn push_mut<A>(&self, name: &str, rep: Rep<A>) -> Scope<HCons<Mut<A>, G>> {
        Scope::assume(self.0.push(Binder {
            mutable: true,
            ..Binder::new(name, rep.0)
        }))
    }

    /// The scope under `binders`.
    pub fn enter<H>(&self, binders: &Binders<G, H>) -> Scope<H> {
        Scope::assume(
            binders
                .0
                .iter()
                .fold(self.0.clone(), |list, binder| list.push(binder.clone())),
        )
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no variables.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The variable with de Bruijn index `index`.
    pub fn lookup(&self, index: usize) -> Option<Binding<G>> {
        Some(self.0.get(index)?.binding(index))
    }

    /// The variables, innermost first, as `G` lists them.
    pub fn binders(&self) -> impl Iterator<Item = &Binder> {
        self.0.iter()
    }

    /// The same scope with other names, in the order of `G`. Variables past the last name keep theirs.
    pub fn named<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> Self {
        let mut binders: Vec<Binder> = self.binders().cloned().collect();
        binders
            .iter_mut()
            .zip(names)
            .for_each(|(binder, name)| binder.name = name.into());
        Scope::assume(
            binders
                .into_iter()
                .rev()
                .fold(List::EMPTY, |list, binder| list.push(binder)),
        )
    }

    /// Proof that the two are the same environment, if they are.
    pub fn equals<H>(&self, other: &Scope<H>) -> Option<Is<G, H>> {
        let mut pairs = self.binders().zip(other.binders());
        let same = self.0.id() == other.0.id()
            || self.len() == other.len() && pairs.all(|(a, b)| a.same_entry(b));
        same.then_some(Is::AXIOM)
    }

    /// The same scope under another name for its environment.
    pub fn cast<H>(&self, _: Is<G, H>) -> &Scope<H> {
        Scope::assume_ref(&self.0)
    }
}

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
