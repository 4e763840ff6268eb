//! The tagless evaluator, which defines what terms mean.
//!
//! [`rules`] has one function for each typing rule. No value carries a type tag, and no rule can
//! meet a value of the wrong type, because rustc checks each against its node. [`dispatch`] finds
//! the rule for a node, and [`patterns`] matches values.
#![forbid(unsafe_code)]

mod dispatch;
pub mod interpret;
mod patterns;
mod rules;

use crate::kernel::{Answer, Env, Extending, Hidden, Interpret, Pats, Row, Term};
use crate::runtime::{Arguments, Backend, Fault, Limits, Type};

/// The back end that walks the term. It starts at once, and defines what every other must do.
#[derive(Clone, Copy, Debug)]
pub struct Evaluator;

impl From<Evaluator> for Backend {
    fn from(_: Evaluator) -> Self {
        Backend::EVALUATOR
    }
}

impl Interpret for Evaluator {
    #[inline(always)]
    fn eval<'g, 't>(
        &self,
        term: &Term<Hidden<'g>, Hidden<'t>>,
        is_body: bool,
        env: &mut Env<Hidden<'g>>,
    ) -> Answer<Hidden<'t>> {
        match is_body {
            true => dispatch::eval::<true, _, _>(term, env),
            false => dispatch::eval::<false, _, _>(term, env),
        }
    }

    fn bind<'e, 'p, 'g, 'h>(
        &self,
        (params, args): (&Pats<Hidden<'p>, Hidden<'g>, Hidden<'h>>, &Row<Hidden<'p>>),
        env: Extending<'e, Hidden<'g>>,
    ) -> Result<Extending<'e, Hidden<'h>>, Fault> {
        patterns::bind_each(params, args, env).map_err(patterns::missed)
    }
}

impl<G> Extending<'_, G> {
    /// Runs `body`, on a new native stack if this one is low.
    #[inline]
    fn with_stack<R>(mut self, body: impl FnOnce(Self) -> R) -> Result<R, Fault> {
        match self.context().stack_is_low() {
            true => self.on_new_stack(body),
            false => Ok(body(self)),
        }
    }
}

impl<G, T: Type> Term<G, T> {
    /// Evaluates the term as it is, with a value for each of its variables, as `hlist![…]`.
    pub fn eval(&self, args: impl Arguments<G>) -> Result<T, Fault> {
        self.eval_with(args, &Limits::DEFAULT)
    }

    /// [`Term::eval`], under `limits`.
    pub fn eval_with<A: Arguments<G>>(&self, args: A, limits: &Limits) -> Result<T, Fault> {
        self.run_once(Evaluator, args, limits)
    }
}
