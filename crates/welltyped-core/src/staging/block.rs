//! Generators in Rust: binders as closures, and let-insertion.
//!
//! While a term is being generated, a variable is a closed placeholder that knows its binder, so it
//! is the same Rust value at any depth. One pass at the end gives each its index.

use super::Stage;
use super::fragment::{SomeCode, Tree};
use crate::kernel::{
    Args, Binders, Functions, Pats, Rep, SomeLambda, SomePat, SomeTerm, Term, Tuple,
};
use crate::language::Environment;
use crate::runtime::{Binder, Fault, Fun, Notation, SomeRep, Type, for_each_tuple};
use frunk::HNil;
use std::cell::RefCell;

/// Builds a term from Rust code that names its variables, in time linear in the term's size.
///
/// It faults if a variable is used outside the block that bound it.
///
/// ```
/// # use welltyped_core as welltyped;
/// use welltyped::{HNil, Term, hlist, staging::generate};
///
/// let depth = 3;
/// let eighth = generate::<HNil, _>(|block| {
///     block.lambda(["x"], |block, (x,): (Term<_, i64>,)| {
///         (0..depth).fold(x, |y, _| block.bind("y", y.clone() * y))
///     })
/// })?;
/// assert_eq!(eighth.to_string(), "|x: i64| { let y = x * x; let y = y * y; let y = y * y; y }");
/// assert_eq!(eighth.eval(hlist![])?.call((2,)), Ok(256));
/// # Ok::<(), welltyped_core::Fault>(())
/// ```
pub fn generate<G: Environment, T>(
    body: impl FnOnce(&Block<G>) -> Term<G, T>,
) -> Result<Term<G, T>, Fault> {
    let draft = Block::finish(body);
    let term = SomeCode::of_tree(Tree::new((&draft).into(), []), 0).term_in(&G::scope())?;
    Ok(typed(Some(term), draft.rep()))
}

/// A block that is being generated, to which statements can be added until its closure returns.
///
/// That holds inside its inner blocks too: binding a term in an outer block computes it once, before
/// the loop or closure that is being generated.
pub struct Block<G> {
    statements: RefCell<Vec<(SomePat, SomeTerm<G>)>>,
}

/// A tuple of terms: the parameters of a function that is being generated.
pub trait Parameters<G>: sealed::Parameters<G> {}

impl<G, X: sealed::Parameters<G>> Parameters<G> for X {}

mod sealed {
    pub trait Parameters<G> {
        type Types: crate::runtime::Type + crate::kernel::Tuple;

        fn split(args: &crate::kernel::Args<G, Self::Types>) -> Self;
    }
}

macro_rules! parameters {
    ($($part:ident $index:tt),*) => {
        impl<G, $($part: Type),*> sealed::Parameters<G> for ($(Term<G, $part>,)*) {
            type Types = ($($part,)*);

            fn split(args: &Args<G, Self::Types>) -> Self {
                <Self::Types as Tuple>::split(args)
            }
        }
    };
}

for_each_tuple!(parameters);

fn typed<G, T>(term: Option<SomeTerm<G>>, rep: &Rep<T>) -> Term<G, T> {
    term.and_then(|term| term.expect(rep).cloned())
        .expect("the indices give the types")
}

pub(super) fn placeholder<G>(binder: &Binder) -> SomeTerm<G> {
    let prim = Stage::Local.named(binder.name.clone(), Notation::Special, &[], &binder.rep);
    prim.and_then(|prim| SomeTerm::apply(&prim, []))
        .expect("a variable can have any type")
}

/// A binder, and the term that stands for its variable.
pub(super) fn fresh<G>(name: &str, rep: &SomeRep) -> (SomePat, SomeTerm<G>) {
    let pat = SomePat::bind(name, rep, false);
    let variable = pat.open::<HNil, _>(|pat| placeholder(&pat.binders().list()[0]));
    (pat, variable)
}

impl<G> Block<G> {
    fn finish<T>(body: impl FnOnce(&Self) -> Term<G, T>) -> Term<G, T> {
        let block = Block {
            statements: RefCell::default(),
        };
        let result = body(&block);
        block
            .statements
            .take()
            .into_iter()
            .rev()
            .fold(result, |rest, (pat, value)| {
                let term = pat.open(|pat| {
                    SomeTerm::let_(pat, &value, &rest.as_some().weaken_by(pat.extension()))
                });
                typed(term, rest.rep())
            })
    }

    /// Adds `let name = value;`, and gives the variable.
    pub fn bind<A>(&self, name: &str, value: Term<G, A>) -> Term<G, A> {
        let (pat, variable) = fresh(name, value.rep());
        let variable = typed(Some(variable), value.rep());
        self.statements.borrow_mut().push((pat, value.into()));
        variable
    }

    /// Adds `statement;`.
    pub fn perform<A>(&self, statement: Term<G, A>) {
        self.statements
            .borrow_mut()
            .push((SomePat::wild(statement.rep()), statement.into()));
    }

    /// An inner block, such as a branch of an `if`. What it binds is computed only when it is.
    pub fn inner<T>(&self, body: impl FnOnce(&Self) -> Term<G, T>) -> Term<G, T> {
        crate::support::with_stack(|| Self::finish(body))
    }

    fn function<X: Parameters<G>, R>(
        &self,
        names: &[&str],
        body: impl FnOnce(&Self, X) -> Term<G, R>,
    ) -> (Vec<SomePat>, Term<G, R>) {
        let params = Rep::<X::Types>::of();
        let names = names.iter().copied().chain(std::iter::repeat("x"));
        let (pats, variables): (Vec<_>, Vec<_>) = params
            .parts()
            .iter()
            .zip(names)
            .map(|(rep, name)| fresh(name, rep))
            .unzip();
        let args =
            Args::checked(&params, variables).expect("the variables have the parameters' types");
        (pats, self.inner(|block| body(block, X::split(&args))))
    }

    /// A closure. `names` are for printing its parameters.
    pub fn lambda<'n, X: Parameters<G>, R: Type>(
        &self,
        names: impl AsRef<[&'n str]>,
        body: impl FnOnce(&Self, X) -> Term<G, R>,
    ) -> Term<G, Fun<X::Types, R>> {
        let (pats, body) = self.function(names.as_ref(), body);
        typed(Some(closure(pats, body.as_some()).into()), &Rep::of())
    }

    /// A function that can call itself, which `body` gets before the parameters.
    pub fn recursive<'n, X: Parameters<G>, R: Type>(
        &self,
        name: &str,
        names: impl AsRef<[&'n str]>,
        body: impl FnOnce(&Self, Term<G, Fun<X::Types, R>>, X) -> Term<G, R>,
    ) -> Term<G, Fun<X::Types, R>> {
        let rep = Rep::<Fun<X::Types, R>>::of();
        let binder = Binder::new(name, rep.clone().into());
        let itself = typed(Some(placeholder(&binder)), &rep);
        let (pats, body) =
            self.function(names.as_ref(), |block, params| body(block, itself, params));
        let term = Binders::declare([binder], |binders| {
            let lambda = closure(pats, &body.as_some().weaken_by(binders.extension()));
            Some(SomeTerm::rec(
                Functions::checked(binders, [lambda])?,
                &binders.get(0)?.term(),
            ))
        });
        typed(term, &rep)
    }

    /// `for name in start..end { body }`.
    pub fn for_(
        &self,
        name: &str,
        range: std::ops::Range<Term<G, i64>>,
        body: impl FnOnce(&Self, Term<G, i64>) -> Term<G, ()>,
    ) -> Term<G, ()> {
        let (pat, variable) = fresh(name, &SomeRep::INT);
        let body = self.inner(|block| body(block, typed(Some(variable), &Rep::of())));
        let term = pat.open(|pat| {
            let body = body.as_some().weaken_by(pat.extension());
            SomeTerm::for_range(
                pat,
                range.start.as_some(),
                range.end.as_some(),
                false,
                &body,
            )
        });
        typed(term, &Rep::of())
    }
}

fn closure<G>(params: Vec<SomePat>, body: &SomeTerm<G>) -> SomeLambda<G> {
    Pats::gather(params, |params| {
        let body = body.weaken_by(params.extension());
        SomeLambda::new(params, &body)
    })
}
