//! Moving a term to another environment. Substitution and rewriting build on this in `passes`; it
//! stands here because the combinators already need it, to weaken a term and to make a closure.

use crate::kernel::{Extends, Hidden, Lambda, Mapping, Memo, Pats, SomeTerm, Term};
use crate::language::build::{let_, read_var};
use crate::language::pat::bind_mut_as;
use crate::language::rebuild::{Rebuild, rebuild};
use crate::runtime::{Either, Fun};
use crate::support::with_stack;
use frunk::HCons;

/// The term uses a variable that the mapping sends nowhere.
#[derive(Debug)]
pub(crate) struct Missing;

struct Replace<'m> {
    memo: &'m mut Memo,
    /// The largest weakening that may be left pending.
    most_pending: usize,
}

impl Rebuild for Replace<'_> {
    type Error = Missing;

    fn child<G, H, T>(
        &mut self,
        term: &Term<G, T>,
        mapping: &Mapping<G, H>,
    ) -> Result<Term<H, T>, Missing> {
        if let Some(moved) = mapping.as_weakening(term, self.most_pending, shift) {
            return Ok(moved);
        }
        let most_pending = self.most_pending;
        self.memo.get_or(term, mapping, |memo, term, mapping| {
            let mut pass = Replace { memo, most_pending };
            with_stack(|| {
                let inside = term.as_weakened(|inner, by| pass.child(inner, &mapping.restrict(by)));
                inside.unwrap_or_else(|| rebuild(term, mapping, &mut pass))
            })
        })
    }

    fn missing(&mut self) -> Missing {
        Missing
    }
}

/// `term` with each variable replaced as `mapping` says. Shared subterms stay shared.
pub(crate) fn replace<G, H, T>(
    term: &Term<G, T>,
    mapping: &Mapping<G, H>,
) -> Result<Term<H, T>, Missing> {
    let (memo, most_pending) = (&mut Memo::default(), usize::MAX);
    Replace { memo, most_pending }.child(term, mapping)
}

/// Carries out a weakening, and with it all those inside, so that each node is moved only once.
pub(crate) fn shift<'g, 'h, 't>(
    term: &Term<Hidden<'g>, Hidden<'t>>,
    by: Extends<Hidden<'g>, Hidden<'h>>,
) -> Term<Hidden<'h>, Hidden<'t>> {
    let mut pass = Replace {
        memo: &mut Memo::default(),
        most_pending: 0,
    };
    pass.child(term, &Mapping::IDENTITY.shift(by))
        .expect("a shift maps every variable")
}

impl<G, T> Term<G, T> {
    /// The same term under one more binder, in constant time.
    pub fn weaken<A>(&self) -> Term<HCons<A, G>, T> {
        self.weaken_by(Extends::ONE)
    }

    /// The same term in a longer environment, in constant time.
    pub fn weaken_by<H>(&self, longer: Extends<G, H>) -> Term<H, T> {
        self.weaken_lazily(longer, shift)
    }
}

impl<G> SomeTerm<G> {
    /// The same term in a longer environment, in constant time.
    pub fn weaken_by<H>(&self, longer: Extends<G, H>) -> SomeTerm<H> {
        self.open(|term| term.weaken_by(longer).into())
    }
}

impl<G, P, R> Lambda<G, Fun<P, R>> {
    /// `|params| body`. Calling it faults if a parameter's pattern does not match.
    ///
    /// A closure cannot change a variable outside it. If `body` assigns one, it is given a copy of
    /// its own, as if it began with `let mut x = x;`.
    pub fn new<H>(params: impl Into<Pats<P, G, H>>, body: Term<H, R>) -> Self {
        let params: Pats<P, G, H> = params.into();
        let body = copy_assigned(body, params.extension().binders());
        Lambda::checked(params, body).expect("the body assigns only its own variables")
    }
}

/// Makes `body` assign a copy of each variable outside its `own` innermost ones that it assigns.
fn copy_assigned<G, T>(mut body: Term<G, T>, own: usize) -> Term<G, T> {
    while body.assigned_reach() > own {
        let outermost = &body.free_bindings()[&(body.assigned_reach() - 1)];
        body = outermost.open(|var, rep| {
            let Either::Right(var) = var else {
                unreachable!("only a `let mut` variable is assigned")
            };
            let renamed = replace(&body, &Mapping::redirect(var)).expect("no variable is missing");
            let_(bind_mut_as("copy", rep), read_var(var, rep), renamed)
        });
    }
    body
}
