//! Explicit substitutions on code values.

use super::{Stage, StagedCode};
use crate::kernel::{SomeTerm, Term};
use crate::runtime::Code;
use frunk::HCons;
use std::marker::PhantomData;
use std::sync::Arc;

/// What takes the place of one variable.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[doc(hidden)]
pub enum Replacement {
    /// The variable with this index.
    Var(usize),
    /// The code in this argument, under `shift` more binders than it was made for.
    Code { argument: usize, shift: usize },
}

/// Where the variables of a code value go, without their types. [`CodeSubst`] builds one.
#[doc(hidden)]
#[derive(Clone, Default, Debug)]
#[doc(hidden)]
pub struct Substitution {
    /// For the innermost variables.
    #[doc(hidden)]
    pub first: Vec<Replacement>,
    /// The index that the next variable goes to. The others follow it.
    #[doc(hidden)]
    pub rest: usize,
    /// The variable that text names in `subst`.
    #[doc(hidden)]
    pub name: Option<Arc<str>>,
}

impl PartialEq for Substitution {
    fn eq(&self, other: &Self) -> bool {
        (&self.first, self.rest) == (&other.first, other.rest)
    }
}

/// A substitution that takes code in the environment `E` to code in `F`, while a program runs.
///
/// It is to code values what [`Subst`](crate::Subst) is to terms. The code that replaces a variable
/// is computed by a term in `G`.
#[must_use]
pub struct CodeSubst<G, E, F> {
    substitution: Substitution,
    replacements: Vec<SomeTerm<G>>,
    environments: PhantomData<fn(E, F) -> (E, F)>,
}

impl<G, E, F> CodeSubst<G, E, F> {
    fn new(first: Vec<Replacement>, rest: usize, replacements: Vec<SomeTerm<G>>) -> Self {
        CodeSubst {
            substitution: Substitution {
                first,
                rest,
                name: None,
            },
            replacements,
            environments: PhantomData,
        }
    }

    /// The substitution under one more binder, whose variable it leaves alone.
    pub fn lift<A>(self) -> CodeSubst<G, HCons<A, E>, HCons<A, F>> {
        let moved = self.substitution.first.iter().map(|it| match *it {
            Replacement::Var(index) => Replacement::Var(index + 1),
            Replacement::Code { argument, shift } => Replacement::Code {
                argument,
                shift: shift + 1,
            },
        });
        let first = [Replacement::Var(0)].into_iter().chain(moved).collect();
        CodeSubst::new(first, self.substitution.rest + 1, self.replacements)
    }

    /// The term that substitutes in `code`, without capture. That takes constant time.
    pub fn apply<C: StagedCode<E>>(self, code: Term<G, C>) -> Term<G, C::In<F>> {
        let rep = C::rep_in(code.rep());
        let args = [code.into()].into_iter().chain(self.replacements).collect();
        super::build::node(Stage::Subst(self.substitution), args, &rep)
    }
}

impl<G, A, E> CodeSubst<G, HCons<A, E>, E> {
    /// Replaces the innermost variable by `code`.
    pub fn slash(code: Term<G, Code<E, A>>) -> Self {
        Self::new(
            vec![Replacement::Code {
                argument: 1,
                shift: 0,
            }],
            0,
            vec![code.into()],
        )
    }
}

impl<G, A, E> CodeSubst<G, E, HCons<A, E>> {
    /// Moves every variable under one more binder.
    pub fn shift() -> Self {
        Self::new(Vec::new(), 1, Vec::new())
    }
}
