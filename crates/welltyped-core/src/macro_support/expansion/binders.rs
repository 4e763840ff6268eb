//! Variables, and the forms that bind them.

use super::expr::build;
use super::{Expr, Here, Operands, TypeOf, checked};
use crate::kernel::{
    Binders, Functions, Pat, Pats, Scope, ScopedTerm, SomeArm, SomeLambda, SomePat, SomeTerm,
};
use crate::runtime::{Binder, Fun, SomeRep, Type};
use std::marker::PhantomData;

/// A variable of type `T`. It stands for the innermost binder of its name.
pub struct Variable<T>(pub(super) &'static str, PhantomData<fn(T) -> T>);

/// A variable.
pub fn variable<T>(name: &'static str) -> Variable<T> {
    Variable(name, PhantomData)
}

impl<T> Variable<T> {
    /// Its type.
    pub fn ty(&self) -> TypeOf<T> {
        super::type_of()
    }
}

/// The value of a variable.
pub fn read<T>(here: &Here, variable: &Variable<T>) -> Expr<T> {
    let read = here.open(|scope| Some(ScopedTerm::new(scope, scope.find(variable.0, 0)?.term())));
    Expr::new(checked(read))
}

/// The environment under `patterns`.
pub fn under(here: &Here, patterns: &[SomePat]) -> Here {
    patterns.iter().fold(here.clone(), |here, pattern| {
        here.open(|scope| pattern.open(|it| scope.enter(&it.binders()).into()))
    })
}

fn adopt_under<A, G, H>(
    scope: &Scope<G>,
    pattern: &Pat<A, G, H>,
    body: &ScopedTerm,
) -> Option<SomeTerm<H>> {
    scope.enter(&pattern.binders()).adopt(body)
}

/// The items and statements of a block so far, each with the environment before it.
pub struct Block(Vec<(Here, Statement)>);

enum Statement {
    Let(SomePat, ScopedTerm),
    Effect(ScopedTerm),
    Functions(Vec<Binder>, Vec<ScopedTerm>),
}

/// An empty block.
pub fn block() -> Block {
    Block(Vec::new())
}

impl Block {
    /// Adds `let pattern = value;`, and gives the environment after it.
    pub fn let_<T>(&mut self, here: &Here, value: Expr<T>, pattern: SomePat) -> Here {
        let after = under(here, std::slice::from_ref(&pattern));
        self.0
            .push((here.clone(), Statement::Let(pattern, value.term)));
        after
    }

    /// Adds `let name = value;`, and gives the environment after it and the variable.
    pub(super) fn hold(
        &mut self,
        here: &Here,
        name: &'static str,
        value: &ScopedTerm,
    ) -> (Here, ScopedTerm) {
        let rep = here.open(|scope| checked(scope.adopt(value)).rep().clone());
        let pattern = SomePat::bind(name, &rep, false);
        let after = self.let_(here, Expr::<()>::new(value.clone()), pattern);
        let held = read::<()>(&after, &variable(name)).term;
        (after, held)
    }

    #[track_caller]
    pub(super) fn close(self, mut rest: ScopedTerm) -> ScopedTerm {
        for (here, statement) in self.0.iter().rev() {
            rest = build(here, |scope| statement.then(scope, &rest));
        }
        rest
    }

    /// Adds functions that can call each other, and gives the environment in which to define them.
    pub fn declare(&mut self, here: &Here, functions: &[Binder]) -> Here {
        let statement = Statement::Functions(functions.to_vec(), Vec::new());
        self.0.push((here.clone(), statement));
        here.open(|scope| Binders::declare(functions.to_vec(), |it| scope.enter(it).into()))
    }
}

/// Adds `value;`.
pub fn effect<T>(value: Expr<T>, here: &Here, block: &mut Block) {
    block.0.push((here.clone(), Statement::Effect(value.term)));
}

/// Defines the next of the functions last declared.
pub fn define<F>(_: &Variable<F>, (function,): (Expr<F>,), block: &mut Block) {
    if let Some((_, Statement::Functions(_, defined))) = block.0.last_mut() {
        defined.push(function.term);
    }
}

/// The binder of a `fn` item.
pub fn item<F: Type>(function: &Variable<F>) -> Binder {
    Binder::new(function.0, SomeRep::of::<F>())
}

/// The block that ends in `result`.
#[track_caller]
pub fn end<T>(block: Block, (result,): (Expr<T>,)) -> Expr<T> {
    Expr::new(block.close(result.term))
}

impl Statement {
    fn then<G>(&self, scope: &Scope<G>, rest: &ScopedTerm) -> Option<SomeTerm<G>> {
        match self {
            Statement::Let(pattern, value) => pattern.open(|pattern| {
                let rest = adopt_under(scope, pattern, rest)?;
                SomeTerm::let_(pattern, &scope.adopt(value)?, &rest)
            }),
            Statement::Effect(value) => {
                Some(SomeTerm::seq(&scope.adopt(value)?, &scope.adopt(rest)?))
            }
            Statement::Functions(names, defined) => Binders::declare(names.clone(), |names| {
                let inner = scope.enter(names);
                let lambdas = defined.iter().map(|it| inner.adopt(it)?.as_lambda());
                let functions = Functions::checked(names, lambdas.collect::<Option<Vec<_>>>()?)?;
                Some(SomeTerm::rec(functions, &inner.adopt(rest)?))
            }),
        }
    }
}

/// The type of a function.
pub fn signature<P: Operands, T>(_: P::Types, _: TypeOf<T>) -> TypeOf<Fun<P, T>> {
    super::type_of()
}

/// `|params| body`.
#[track_caller]
pub fn lambda<T>(here: &Here, params: &[SomePat], _: TypeOf<T>, (body,): (Expr<T>,)) -> ScopedTerm {
    build(here, |scope| {
        Pats::gather(params.to_vec(), |params| {
            let body = scope.enter(&params.binders()).adopt(&body.term)?;
            Some(SomeLambda::new(params, &body).into())
        })
    })
}

/// A form whose type rustc should settle before it looks inside.
pub fn having<T>(_: (TypeOf<T>,), term: ScopedTerm) -> Expr<T> {
    Expr::new(term)
}

/// One arm of a match that gives a `T`.
pub struct Arm<T>(SomePat, Option<Expr<bool>>, Expr<T>);

/// `pattern => body`.
pub fn arm<T>([pattern]: [SomePat; 1], (body,): (Expr<T>,)) -> Arm<T> {
    Arm(pattern, None, body)
}

/// `pattern if guard => body`.
pub fn guarded_arm<T>([pattern]: [SomePat; 1], (guard, body): (Expr<bool>, Expr<T>)) -> Arm<T> {
    Arm(pattern, Some(guard), body)
}

impl<T> Arm<T> {
    fn adopt<G>(&self, scope: &Scope<G>) -> Option<SomeArm<G>> {
        let Arm(pattern, guard, body) = self;
        pattern.open(|pattern| {
            let guard = (guard.as_ref()).map(|it| checked(adopt_under(scope, pattern, &it.term)));
            let body = adopt_under(scope, pattern, &body.term)?;
            SomeArm::new(pattern, guard.as_ref(), &body)
        })
    }
}

/// `match subject { arms }`.
#[track_caller]
pub fn match_<A, T: Type, const N: usize>(
    here: &Here,
    subject: Expr<A>,
    arms: [Arm<T>; N],
) -> Expr<T> {
    Expr::new(build(here, |scope| {
        let arms: Option<Vec<_>> = arms.iter().map(|arm| arm.adopt(scope)).collect();
        SomeTerm::match_(&SomeRep::of::<T>(), &scope.adopt(&subject.term)?, arms?)
    }))
}

/// What a `for` loop runs over, giving items of type `A`.
pub struct Items<A>(Source, PhantomData<fn(A) -> A>);

enum Source {
    Range(ScopedTerm, ScopedTerm, bool),
    Elements(ScopedTerm),
}

impl<A> Items<A> {
    /// The type of the items.
    pub fn ty(&self) -> TypeOf<A> {
        super::type_of()
    }
}

/// `start..end`, or `start..=end` if `inclusive`.
pub fn range((start, end): (Expr<i64>, Expr<i64>), inclusive: bool) -> Items<i64> {
    Items(Source::Range(start.term, end.term, inclusive), PhantomData)
}

/// The elements of a vector.
pub fn elements<A>((vector,): (Expr<Vec<A>>,)) -> Items<A> {
    Items(Source::Elements(vector.term), PhantomData)
}

/// `for pattern in items { body }`.
#[track_caller]
pub fn for_<A>(
    here: &Here,
    items: Items<A>,
    [pattern]: [SomePat; 1],
    (body,): (Expr<()>,),
) -> Expr<()> {
    Expr::new(build(here, |scope| {
        pattern.open(|pattern| {
            let body = adopt_under(scope, pattern, &body.term)?;
            match &items.0 {
                Source::Range(start, end, inclusive) => {
                    let (start, end) = (scope.adopt(start)?, scope.adopt(end)?);
                    SomeTerm::for_range(pattern, &start, &end, *inclusive, &body)
                }
                Source::Elements(all) => SomeTerm::for_each(pattern, &scope.adopt(all)?, &body),
            }
        })
    }))
}
