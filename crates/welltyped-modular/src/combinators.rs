//! `update` and `switch`: new semantics from old ones.

use crate::fold::Sealed;
use crate::{Analysis, Fold, Fragment, Has, Language, Outcome, Semantics, Tree};
use std::ops::{Deref, DerefMut};

/// A new algebra for one fragment, which [`update`] puts in front of the old one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not override an algebra of `{A}` in the language `{L}`"
)]
pub trait Override<L: Language, A: Analysis> {
    /// The fragment whose nodes it sees.
    type Fragment: Fragment;

    /// The result for `node`. [`Fallback::fall_back`] leaves a case to the old algebra.
    fn apply(
        &self,
        node: &<Self::Fragment as Fragment>::Node<Tree<L>>,
        fold: &mut impl Fallback<L, A>,
    ) -> Outcome<A>;
}

/// A [`Fold`] that can also reach the algebra being overridden.
pub trait Fallback<L: Language, A: Analysis>: Fold<L, A> {
    /// What the old algebra makes of this node. The children still run under the new one.
    ///
    /// The old algebra runs the children itself, so decide before you run any.
    fn fall_back(&mut self) -> Outcome<A>;
}

/// `old`, except that `new` sees the nodes of its fragment first.
pub fn update<Old, New>(old: Old, new: New) -> Update<Old, New> {
    Update { old, new }
}

/// The [`Semantics`] that [`update`] makes.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Update<Old, New> {
    old: Old,
    new: New,
}

impl<L, A, Old, New> Semantics<L, A> for Update<Old, New>
where
    L: Has<New::Fragment>,
    A: Analysis,
    Old: Semantics<L, A>,
    New: Override<L, A>,
{
    #[inline]
    fn step(&self, tree: &Tree<L>, fold: &mut impl Fold<L, A>) -> Outcome<A> {
        let Update { old, new } = self;
        match tree.get::<New::Fragment>() {
            Some(node) => new.apply(node, &mut Overriding { old, tree, fold }),
            None => old.step(tree, fold),
        }
    }
}

struct Overriding<'o, L: Language, Old, F> {
    old: &'o Old,
    tree: &'o Tree<L>,
    fold: &'o mut F,
}

impl<L: Language, Old, F> Sealed for Overriding<'_, L, Old, F> {}

impl<L: Language, A: Analysis, Old, F: Fold<L, A>> Fold<L, A> for Overriding<'_, L, Old, F> {
    #[inline]
    fn run(&mut self, child: &Tree<L>) -> Outcome<A> {
        self.fold.run(child)
    }

    fn tree(&self) -> &Tree<L> {
        self.tree
    }

    fn stack_used(&self) -> usize {
        self.fold.stack_used()
    }
}

impl<L, A, Old, F> Fallback<L, A> for Overriding<'_, L, Old, F>
where
    L: Language,
    A: Analysis,
    Old: Semantics<L, A>,
    F: Fold<L, A>,
{
    #[inline]
    fn fall_back(&mut self) -> Outcome<A> {
        self.old.step(self.tree, self.fold)
    }
}

impl<L: Language, Old, F: Deref> Deref for Overriding<'_, L, Old, F> {
    type Target = F::Target;

    fn deref(&self) -> &F::Target {
        self.fold
    }
}

impl<L: Language, Old, F: DerefMut> DerefMut for Overriding<'_, L, Old, F> {
    fn deref_mut(&mut self) -> &mut F::Target {
        self.fold
    }
}

/// At each node, `yes` if `test` holds for the context there, and otherwise `no`.
///
/// An algebra changes the choice for a child by running it with [`Fold::run_in`].
pub fn switch<A, Test: Fn(&A) -> bool, Yes, No>(
    test: Test,
    yes: Yes,
    no: No,
) -> Switch<Test, Yes, No> {
    Switch { test, yes, no }
}

/// The [`Semantics`] that [`switch`] makes.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Switch<Test, Yes, No> {
    test: Test,
    yes: Yes,
    no: No,
}

impl<L, A, Test, Yes, No> Semantics<L, A> for Switch<Test, Yes, No>
where
    L: Language,
    A: Analysis,
    Test: Fn(&A) -> bool,
    Yes: Semantics<L, A>,
    No: Semantics<L, A>,
{
    #[inline]
    fn step(&self, tree: &Tree<L>, fold: &mut impl Fold<L, A>) -> Outcome<A> {
        if (self.test)(fold) {
            self.yes.step(tree, fold)
        } else {
            self.no.step(tree, fold)
        }
    }
}
