//! Rewriting with rules that rustc checks.
//!
//! A rule sees its term in an environment that it cannot name, so its answer can use no variable
//! but the term's own, and is right wherever that term stands. This is also why a shared subterm
//! needs rewriting only once.

use crate::kernel::{AnyTerm, Hidden, Mapping, Memo, Rep, Term};
use crate::passes::traverse::{hidden, unmoved};
use crate::runtime::Type;
use crate::support::with_stack;
use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt;

type Rule<'r> = dyn for<'g, 't> Fn(&Term<Hidden<'g>, Hidden<'t>>) -> Option<Term<Hidden<'g>, Hidden<'t>>>
    + Send
    + Sync
    + 'r;

/// Rewrite rules, of which the first that applies is taken.
///
/// A rule gives the replacement for a term, or `None` to leave it. rustc checks that it keeps the
/// term's type and scope; keeping its meaning is up to you.
///
/// ```
/// # use welltyped_core as welltyped;
/// use welltyped::{HList, Rules, Term, op, typenum::U0};
///
/// let rules = Rules::new().on::<i64>(|term| {
///     let (x, y) = term.operands(&op::mul::<i64, i64>())?;
///     (y.constant()? == 1).then_some(x)
/// });
/// let x = Term::<HList![i64], i64>::var::<U0>();
/// assert_eq!((&x * 1 + 2).rewrite_bottom_up(&rules), x + 2);
/// ```
#[derive(Default)]
#[must_use]
pub struct Rules<'r>(Vec<Box<Rule<'r>>>);

impl<'r> Rules<'r> {
    /// No rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a rule for terms of type `T`, in any environment.
    pub fn on<T: Type>(
        self,
        rule: impl for<'g> Fn(&Term<Hidden<'g>, T>) -> Option<Term<Hidden<'g>, T>> + Send + Sync + 'r,
    ) -> Self {
        let wanted = Rep::<T>::of();
        self.on_any(move |term| {
            let same = term.rep().equals(&wanted)?;
            Some(rule(term.cast(same))?.cast(same.flip()).clone())
        })
    }

    /// Adds a rule for terms of any type, in any environment.
    pub fn on_any(
        mut self,
        rule: impl for<'g, 't> Fn(&Term<Hidden<'g>, Hidden<'t>>) -> Option<Term<Hidden<'g>, Hidden<'t>>>
        + Send
        + Sync
        + 'r,
    ) -> Self {
        self.0.push(Box::new(rule));
        self
    }

    /// These rules, and then those of `other`.
    pub fn or(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// What the first rule that applies to the whole of `term` makes of it.
    ///
    /// A new node reports its faults where the term that it replaces did.
    pub fn apply<G, T>(&self, term: &Term<G, T>) -> Option<Term<G, T>> {
        let new = hidden(term, |term| {
            let mut answers = self.0.iter().filter_map(|rule| rule(term));
            answers.find(|new| new.id() != term.id()).ok_or(())
        })
        .ok()?;
        Some(match new.is_shared() || new.location().is_some() {
            true => new,
            false => new.at(term.location().cloned()),
        })
    }
}

impl fmt::Debug for Rules<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{} rules>", self.0.len())
    }
}

/// Why rewriting stopped.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Stop {
    /// It came to its end.
    Finished,
    /// The budget was spent while a rule still applied.
    Budget,
}

/// A rewritten term, and how it came about.
#[non_exhaustive]
#[must_use]
pub struct Rewritten<G, T> {
    /// The term, as far as it was rewritten.
    pub term: Term<G, T>,
    /// How many times a rule was applied.
    pub steps: usize,
    /// Why rewriting stopped.
    pub stop: Stop,
}

impl<G, T> fmt::Debug for Rewritten<G, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Rewritten");
        fields.field("term", &self.term).field("steps", &self.steps);
        fields.field("stop", &self.stop).finish()
    }
}

#[derive(Clone, Copy)]
enum Strategy {
    BottomUp,
    TopDown,
    FixedPoint,
}

struct Rewriter<'p, 'r> {
    rules: &'p Rules<'r>,
    strategy: Strategy,
    steps_left: usize,
    stop: Stop,
    /// Terms in which no rule applies anywhere. They are kept so that their ids stay theirs.
    settled: HashMap<usize, AnyTerm>,
}

impl Rewriter<'_, '_> {
    fn visit<G, T>(&mut self, memo: &mut Memo, term: &Term<G, T>) -> Term<G, T> {
        if self.stop == Stop::Budget || self.settled.contains_key(&term.id()) {
            return term.clone();
        }
        let Ok(new) = memo.get_or(term, &Mapping::IDENTITY, |memo, term, identity| {
            Ok::<_, Infallible>(unmoved(&with_stack(|| self.node(memo, term)), identity))
        });
        new
    }

    fn node<G, T>(&mut self, memo: &mut Memo, term: &Term<G, T>) -> Term<G, T> {
        if let Strategy::TopDown = self.strategy {
            let new = self.step(term);
            return self.children(memo, new.as_ref().unwrap_or(term));
        }
        let mut term = self.children(memo, term);
        if let Strategy::BottomUp = self.strategy {
            return self.step(&term).unwrap_or(term);
        }
        while let Some(new) = self.step(&term) {
            term = self.children(memo, &new);
        }
        self.settled.insert(term.id(), (&term).into());
        term
    }

    fn children<G, T>(&mut self, memo: &mut Memo, term: &Term<G, T>) -> Term<G, T> {
        match term.size() {
            1 => term.clone(),
            _ => term.map_children(|child| self.visit(memo, child)),
        }
    }

    fn step<G, T>(&mut self, term: &Term<G, T>) -> Option<Term<G, T>> {
        if self.stop == Stop::Budget {
            return None;
        }
        let new = self.rules.apply(term)?;
        let Some(left) = self.steps_left.checked_sub(1) else {
            self.stop = Stop::Budget;
            return None;
        };
        self.steps_left = left;
        Some(new)
    }
}

impl<G, T> Term<G, T> {
    /// Applies `rules` anywhere, innermost first, until none applies or `budget` have been applied.
    /// Shared subterms are rewritten once, and stay shared.
    pub fn rewrite(&self, rules: &Rules<'_>, budget: usize) -> Rewritten<G, T> {
        self.rewrite_by(Strategy::FixedPoint, rules, budget)
    }

    /// Tries `rules` once at each node, after its subterms. This always ends.
    pub fn rewrite_bottom_up(&self, rules: &Rules<'_>) -> Self {
        self.rewrite_by(Strategy::BottomUp, rules, usize::MAX).term
    }

    /// Tries `rules` once at each node, and then goes on into the subterms of the result. A rule
    /// can thus feed itself, so at most `budget` are applied.
    pub fn rewrite_top_down(&self, rules: &Rules<'_>, budget: usize) -> Rewritten<G, T> {
        self.rewrite_by(Strategy::TopDown, rules, budget)
    }

    fn rewrite_by(&self, strategy: Strategy, rules: &Rules<'_>, budget: usize) -> Rewritten<G, T> {
        let mut rewriter = Rewriter {
            rules,
            strategy,
            steps_left: budget,
            stop: Stop::Finished,
            settled: HashMap::new(),
        };
        Rewritten {
            term: rewriter.visit(&mut Memo::default(), self),
            steps: budget - rewriter.steps_left,
            stop: rewriter.stop,
        }
    }
}
