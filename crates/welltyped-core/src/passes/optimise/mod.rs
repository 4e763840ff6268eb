//! The optimiser and the partial evaluator.
//!
//! Both are one interpreter that runs the program on what is known, and writes down what is not.
//! Take `let twice = |n| n * 2; twice(3) + twice(x)`. The closure is known, so each call is run.
//! The first has a known argument and gives `6`. The second meets the unknown `x`, so `x * 2` is
//! written down, as is the sum. Nothing then uses the closure, and `6 + x * 2` is left. The partial
//! evaluator differs only in also unrolling the loops and recursion that known values control.
//!
//! Moving code under a binder costs a traversal when variables are de Bruijn indices. So the work is
//! done on a [`graph`] in A-normal form, where each operation has a name: `t1 = x * 2; t2 = 6 + t1`.
//! Each stage takes time about linear in that:
//!
//! 1. [`import`] makes the graph, with one copy of each shared subterm that [`statistics`] found.
//! 2. [`prune`] drops dead code, and [`occurrences`] counts the uses that decide inlining.
//! 3. [`simplify`] is the interpreter. `prune` follows it.
//! 4. [`schedule`] nests operations into trees again, wherever that keeps the order of effects.
//! 5. [`export`] builds the term. rustc does not check the graph, so this goes through the
//!    constructors that compare types: a mistake can give a wrong term, but not an ill-typed one.

mod builder;
mod cycles;
mod export;
mod graph;
mod import;
mod inputs;
mod occurrences;
mod prune;
mod schedule;
mod sharing;
mod simplify;
mod statistics;

pub use inputs::{Inputs, Known, Varying};

use crate::kernel::{SomeTerm, Term, hide};
use crate::passes::Subst;
use simplify::Policy;
use statistics::Statistics;

/// The optimiser's result has at most `GROWTH * n + SLACK` nodes, for a term of `n`.
const GROWTH: u64 = 4;
const SLACK: u64 = 256;
pub(crate) const DEFAULT_BUDGET: u64 = 1_000_000;

impl<G, T> Term<G, T> {
    /// A term with the same values, effects and faults, in the same order, that does less work.
    ///
    /// It folds constants, inlines functions, resolves matches on known values, drops dead code
    /// and shares common subexpressions. A term of `n` nodes gives one of at most `4 * n + 256`.
    /// Compiling does this by itself, unless the back end is
    /// [`unoptimised`](crate::Backend::unoptimised).
    ///
    /// ```
    /// # use welltyped_core::{HList, Term, build::lit, typenum::U0};
    /// let x = Term::<HList![i64], i64>::var::<U0>();
    /// let term = (lit(2) * 3 + x) * 1;
    /// assert_eq!(term.optimise().display().names(["x"]).to_string(), "6 + x");
    /// ```
    pub fn optimise(&self) -> Self {
        let optimised = self.transform(&Statistics::of(self), Some(Policy::Optimise), &mut 0);
        if optimised.size() <= self.size().saturating_mul(GROWTH).saturating_add(SLACK) {
            return optimised;
        }
        self.with_sharing_named()
    }

    /// Evaluates the term as far as its variables allow, under binders too.
    ///
    /// Beyond what [`Term::optimise`] does, it unfolds the loops and the recursion that known values
    /// control, up to a million nodes in all. Effects and faults stay in place. It always ends.
    pub fn partial_eval(&self) -> Self {
        self.partial_eval_with(DEFAULT_BUDGET)
    }

    /// [`Term::partial_eval`], unfolding at most `budget` nodes. Each call or turn that is unfolded
    /// costs the size of its body. A loop or a recursion that does not fit stays as it is.
    pub fn partial_eval_with(&self, budget: u64) -> Self {
        self.transform(&Statistics::of(self), Some(Policy::Unfold(budget)), &mut 0)
    }

    /// [`Term::partial_eval_with`] for `value(code)`. It sets `spent` to the budget that it has used.
    pub(crate) fn partial_eval_spending(&self, budget: u64, spent: &mut u64) -> Self {
        self.transform(&Statistics::of(self), Some(Policy::Evaluate(budget)), spent)
    }

    /// The term that remains when some variables are fixed: [`Known`] or [`Varying`] for each, in
    /// the order of `G`. To fix a variable to a term, use [`Term::subst`] and [`Term::partial_eval`].
    ///
    /// ```
    /// # use welltyped_core::{HList, Known, Term, Varying, hlist, typenum::{U0, U1}};
    /// let (rate, price) = (Term::var::<U0>(), Term::var::<U1>());
    /// let gross: Term<HList![f64, f64], f64> = (rate + 1.0) * price;
    /// let fixed: Term<HList![f64], f64> = gross.specialise(hlist![Known(0.25), Varying]);
    /// assert_eq!(fixed.display().names(["price"]).to_string(), "1.25 * price");
    /// ```
    pub fn specialise<I: Inputs<G>>(&self, inputs: I) -> Term<I::Rest, T> {
        self.specialise_with(inputs, DEFAULT_BUDGET)
    }

    /// [`Term::specialise`], with the budget of [`Term::partial_eval_with`].
    pub fn specialise_with<I: Inputs<G>>(&self, inputs: I, budget: u64) -> Term<I::Rest, T> {
        let fixed: Subst<G, I::Rest> = inputs.into_subst();
        self.subst(&fixed).partial_eval_with(budget)
    }

    /// The same term, whose size as a tree is within a small factor of its distinct nodes.
    pub(crate) fn with_sharing_named(&self) -> Self {
        if self.size() <= SLACK {
            return self.clone();
        }
        match Statistics::of(self) {
            statistics if statistics.shared.is_empty() => self.clone(),
            statistics => self.transform(&statistics, None, &mut 0),
        }
    }

    fn transform(&self, statistics: &Statistics, policy: Option<Policy>, spent: &mut u64) -> Self {
        // Under a hidden environment, the passes are compiled once and not for each `G`.
        let transformed = hide::<G, _>(|is| {
            let term = self.cast_env(is).as_some();
            Some(run_stages(term, statistics, policy, spent)?.cast_env(is.flip()))
        });
        let checked = transformed.as_ref().and_then(|it| it.expect(self.rep()));
        debug_assert!(checked.is_some(), "the optimiser broke a type or a scope");
        checked.unwrap_or(self).clone()
    }
}

fn run_stages<G>(
    term: &SomeTerm<G>,
    statistics: &Statistics,
    policy: Option<Policy>,
    spent: &mut u64,
) -> Option<SomeTerm<G>> {
    let mut program = import::import(term, statistics);
    let mut uses = prune::prune(&mut program);
    if let Some(policy) = policy {
        let occurrences = occurrences::Occurrences::of(&program, &uses);
        (program, *spent) =
            simplify::simplify(&program, &occurrences, policy, statistics.updates_in_place);
        uses = prune::prune(&mut program);
    }
    let plan = schedule::schedule(&program, &uses);
    export::export(&program, &plan, &term.open(|term| term.free_bindings()))
}

impl<G> SomeTerm<G> {
    /// [`Term::optimise`].
    pub fn optimise(&self) -> Self {
        self.open(|term| term.optimise().into())
    }

    /// [`Term::partial_eval`].
    pub fn partial_eval(&self) -> Self {
        self.partial_eval_with(DEFAULT_BUDGET)
    }

    /// [`Term::partial_eval_with`].
    pub fn partial_eval_with(&self, budget: u64) -> Self {
        self.open(|term| term.partial_eval_with(budget).into())
    }
}
