//! Environments as values, for code that learns them at run time.

use super::*;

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
    /// Proof that `H` extends `G`.
    pub fn extension(&self) -> Extends<G, H> {
        Extends::assume(self.0.len())
    }

    /// These, and then `next`.
    pub(crate) fn then<K>(&self, next: &Binders<H, K>) -> Binders<G, K> {
        Binders::assume(self.0.iter().chain(&*next.0).cloned().collect())
    }

    /// The variable at `position` in the list.
    pub fn get(&self, position: usize) -> Option<Binding<H>> {
        let binder = self.0.get(position)?.clone();
        Some(Binding::assume((self.0.len() - 1 - position, binder)))
    }

    /// Proof that both extend `G` to the same environment, if they do.
    pub fn equals<K>(&self, other: &Binders<G, K>) -> Option<Is<H, K>> {
        let mut pairs = self.0.iter().zip(&*other.0);
        let same = self.0.len() == other.0.len() && pairs.all(|(a, b)| a.same_entry(b));
        same.then_some(Is::AXIOM)
    }
}

/// A variable of `G` that holds a `T`: a plain one, or a `let mut` one.
pub(crate) type AnyVar<G, T> = Either<Var<G, T>, Var<G, Mut<T>>>;

indexed! {
    /// A variable of `G` whose type is known only at run time.
    pub struct Binding<G>((usize, Binder));
}

impl<G> Binding<G> {
    /// Hands `body` the variable, as a plain or a `let mut` one, and its type.
    pub(crate) fn open<R>(
        &self,
        body: impl for<'t> FnOnce(AnyVar<G, Hidden<'t>>, &Rep<Hidden<'t>>) -> R,
    ) -> R {
        let var = match self.0.1.mutable {
            false => Either::Left(Var::assume(self.0.0)),
            true => Either::Right(Var::assume(self.0.0)),
        };
        body(var, Rep::assume_ref(&self.0.1.rep))
    }

    /// The same variable, seen from a longer environment.
    pub fn weaken<H>(self, longer: Extends<G, H>) -> Binding<H> {
        Binding::assume((add_depths(self.0.0, longer.0), self.0.1))
    }
}

indexed! {
    /// The environment `G` as a value. Extending one takes constant time, and a look-up logarithmic.
    pub struct Scope<G>(SomeScope);
}

impl Scope<HNil> {
    /// No variables.
    pub const EMPTY: Self = Scope::assume(SomeScope::EMPTY);
}

impl<G> Scope<G> {
    /// A scope for any `G`, none of whose variables is known. It equals no earlier one.
    pub(crate) fn opaque() -> Self {
        Scope::assume(SomeScope::opaque())
    }

    /// The scope under `binders`.
    pub fn enter<H>(&self, binders: &Binders<G, H>) -> Scope<H> {
        Scope::assume(self.0.under(&binders.0))
    }

    /// Hands `body` the scope without its `count` innermost variables, or without any.
    pub(crate) fn without<R>(
        &self,
        count: usize,
        body: impl for<'k> FnOnce(&Scope<Hidden<'k>>, Extends<Hidden<'k>, G>) -> R,
    ) -> R {
        let count = count.min(self.0.binders.len());
        body(
            &Scope::assume(self.0.without(count)),
            Extends::assume(count),
        )
    }

    /// The variable with de Bruijn index `index`.
    pub fn lookup(&self, index: usize) -> Option<Binding<G>> {
        Some(Binding::assume((index, self.0.binders.get(index)?.clone())))
    }

    /// Proof that the two are the same environment, if they are.
    pub fn equals<H>(&self, other: &Scope<H>) -> Option<Is<G, H>> {
        self.0.extends(&other.0, 0).then_some(Is::AXIOM)
    }
}
