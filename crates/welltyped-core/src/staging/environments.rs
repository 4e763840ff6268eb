//! What rustc must know of the environments of code.

use crate::kernel::{Extends, Mut, Node, Rep, SomeTerm, Term, Var};
use crate::runtime::{Code, Dyn, Type};
use frunk::HCons;
use frunk::indices::{Here, There};

mod sealed {
    pub trait Variables<E, N>: Sized {
        /// The variables beyond `E`, outermost first.
        fn variables() -> Vec<crate::kernel::SomeTerm<Self>>;
    }

    pub trait Entry: Sized {
        fn innermost<G>() -> crate::kernel::SomeTerm<frunk::HCons<Self, G>>;
    }

    pub trait Code {}
}

/// The environment `E`, under any further binders. rustc infers `N`, which counts them.
#[diagnostic::on_unimplemented(
    message = "this code is not for the variables that are in scope here",
    label = "`{Self}` does not extend the quote's environment, `{E}`"
)]
pub trait Within<E, N>: sealed::Variables<E, N> {}

#[diagnostic::do_not_recommend]
impl<H: sealed::Variables<E, N>, E, N> Within<E, N> for H {}

impl<E> sealed::Variables<E, Here> for E {
    fn variables() -> Vec<SomeTerm<E>> {
        Vec::new()
    }
}

impl<A: sealed::Entry, H: sealed::Variables<E, N>, E, N> sealed::Variables<E, There<N>>
    for HCons<A, H>
{
    fn variables() -> Vec<SomeTerm<Self>> {
        let outer = H::variables()
            .into_iter()
            .map(|it| it.weaken_by(Extends::ONE));
        outer.chain([A::innermost()]).collect()
    }
}

impl<A: Type> sealed::Entry for A {
    fn innermost<G>() -> SomeTerm<HCons<A, G>> {
        Term::new(Rep::of(), Node::Var(Var::HERE)).into()
    }
}

impl<A: Type> sealed::Entry for Mut<A> {
    fn innermost<G>() -> SomeTerm<HCons<Mut<A>, G>> {
        Term::new(Rep::of(), Node::Read(Var::HERE)).into()
    }
}

/// The variables of `H` beyond `E`, innermost first.
pub(super) fn own_variables<H: Within<E, N>, E, N>() -> Vec<SomeTerm<H>> {
    H::variables().into_iter().rev().collect()
}

/// `Code<E, T>` or `Dyn<E>`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not code for the environment `{E}`")]
pub trait StagedCode<E>: sealed::Code + Sized {
    /// The same kind of code, in the environment `F`.
    type In<F>;

    #[doc(hidden)]
    fn rep_in<F>(rep: &Rep<Self>) -> Rep<Self::In<F>>;
}

impl<E, T> sealed::Code for Code<E, T> {}

impl<E, T> StagedCode<E> for Code<E, T> {
    type In<F> = Code<F, T>;

    fn rep_in<F>(rep: &Rep<Self>) -> Rep<Code<F, T>> {
        rep.result().in_code()
    }
}

impl<E> sealed::Code for Dyn<E> {}

impl<E> StagedCode<E> for Dyn<E> {
    type In<F> = Dyn<F>;

    fn rep_in<F>(_: &Rep<Self>) -> Rep<Dyn<F>> {
        Rep::DYN
    }
}
