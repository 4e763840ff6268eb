//! The evaluator.

use crate::stock::Value;
use crate::{Analysis, CoveredBy, Env, Error, ErrorKind, Fold, Language, Name, Tree};

/// The same defaults as `Limits` gives the back ends.
const MAX_DEPTH: usize = 128_000;
const MAX_STACK: usize = 1 << 30;

/// The analysis that gives a tree's value, in the value space `V`.
///
/// It is strict, and runs from left to right. It does not rely on the checker: a value of the
/// wrong type is an error when it is met. `C` is more context, for fragments and combinators of
/// your own.
#[derive(Clone, Debug)]
pub struct Eval<V, C = ()> {
    /// The values of the variables in scope.
    pub env: Env<V>,
    /// Your own part of the context.
    pub extra: C,
    depth: usize,
    max_depth: usize,
    max_stack: usize,
}

impl<V, C> Analysis for Eval<V, C> {
    type Output = V;
    type Error = Error;
}

impl<V> Eval<V> {
    /// An evaluator with nothing in scope.
    pub fn new() -> Self {
        Eval::with(())
    }
}

impl<V> Default for Eval<V> {
    fn default() -> Self {
        Eval::new()
    }
}

impl<V, C> Eval<V, C> {
    /// An evaluator with nothing in scope, and `extra` as your part of its context.
    pub fn with(extra: C) -> Self {
        Eval {
            env: Env::default(),
            extra,
            depth: 0,
            max_depth: MAX_DEPTH,
            max_stack: MAX_STACK,
        }
    }

    /// Limits how deep calls nest, tail calls included. 128,000 by default.
    #[must_use]
    pub fn max_depth(self, max_depth: usize) -> Self {
        Eval { max_depth, ..self }
    }

    /// Limits the bytes of stack that nested calls hold, roughly. 1 GiB by default.
    #[must_use]
    pub fn max_stack(self, max_stack: usize) -> Self {
        Eval { max_stack, ..self }
    }

    /// Evaluates `body` with one more variable in scope.
    ///
    /// # Errors
    /// The body's own.
    #[inline]
    pub fn bind<L: Language>(
        fold: &mut impl Fold<L, Self>,
        name: &Name,
        value: V,
        body: &Tree<L>,
    ) -> Result<V, Error> {
        let env = fold.env.bind(name, value);
        fold.run_in(|eval| &mut eval.env, env, body)
    }

    /// Evaluates `body` in `env` as a call. Use it for whatever a program can make recur.
    ///
    /// # Errors
    /// The body's own, or a `Depth` error if calls go over a limit.
    #[inline]
    pub fn call<L: Language>(
        fold: &mut impl Fold<L, Self>,
        env: Env<V>,
        body: &Tree<L>,
    ) -> Result<V, Error> {
        if fold.depth >= fold.max_depth || fold.stack_used() > fold.max_stack {
            return Err(fold.too_deep());
        }
        fold.depth += 1;
        let outcome = fold.run_in(|eval| &mut eval.env, env, body);
        fold.depth -= 1;
        outcome
    }

    #[cold]
    fn too_deep(&self) -> Error {
        let message = match self.depth >= self.max_depth {
            true => format!("calls nest more than {} deep", self.max_depth),
            false => format!("calls hold more than {} bytes of stack", self.max_stack),
        };
        Error::new(ErrorKind::Depth, message)
    }
}

impl<L: Language> Tree<L> {
    /// The value of a closed program, in the stock value space. For another, fold an [`Eval`].
    ///
    /// # Errors
    /// Whatever goes wrong as it runs.
    pub fn eval(&self) -> Result<Value<L>, Error>
    where
        L: CoveredBy<Eval<Value<L>>>,
    {
        self.fold(&mut Eval::new())
    }
}
