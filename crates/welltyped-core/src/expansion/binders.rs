//! Variables, and the forms that bind them.

use super::expr::build;
use super::{Expr, Here, Operands, TypeOf, checked};
use crate::kernel::{Frame, Sealed};
use crate::{
    Binder, Binders, Fun, Functions, Node, Pat, Pats, SomeArm, SomeLambda, SomePat, SomeRep,
    SomeTerm, Type,
};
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
    let read = here.open(|frame| Some(frame.seal(frame.find(variable.0)?.term())));
    Expr::new(checked(read))
}

/// The environment under `patterns`.
pub fn under(here: &Here, patterns: &[SomePat]) -> Here {
    patterns.iter().fold(here.clone(), |here, pattern| {
        here.open(|frame| pattern.open(|it| frame.enter(&it.binders()).as_some().clone()))
    })
}

fn unseal_under<A, G, H>(
    frame: &Frame<G>,
    pattern: &Pat<A, G, H>,
    body: &Sealed,
) -> Option<SomeTerm<H>> {
    frame.enter(&pattern.binders()).unseal(body)
}

/// The items and statements of a block so far, each with the environment before it.
pub struct Block(Vec<(Here, Statement)>);

enum Statement {
    Let(SomePat, Sealed),
    Effect(Sealed),
    Functions(Vec<Binder>, Vec<Sealed>),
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
        value: &Sealed,
    ) -> (Here, Sealed) {
        let rep = here.open(|frame| checked(frame.unseal(value)).rep().clone());
        let pattern = SomePat::bind(name, &rep, false);
        let after = self.let_(here, Expr::<()>::new(value.clone()), pattern);
        let held = read::<()>(&after, &variable(name)).term;
        (after, held)
    }

    #[track_caller]
    pub(super) fn close(self, mut rest: Sealed) -> Sealed {
        for (here, statement) in self.0.iter().rev() {
            rest = build(here, |frame| statement.then(frame, &rest));
        }
        rest
    }

    /// Adds functions that can call each other, and gives the environment in which to define them.
    pub fn declare(&mut self, here: &Here, functions: &[Binder]) -> Here {
        let statement = Statement::Functions(functions.to_vec(), Vec::new());
        self.0.push((here.clone(), statement));
        here.open(|frame| {
            Binders::declare(functions.to_vec(), |it| frame.enter(it).as_some().clone())
        })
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
    fn then<G>(&self, frame: &Frame<G>, rest: &Sealed) -> Option<SomeTerm<G>> {
        match self {
            Statement::Let(pattern, value) => pattern.open(|pattern| {
                let rest = unseal_under(frame, pattern, rest)?;
                SomeTerm::let_(pattern, &frame.unseal(value)?, &rest)
            }),
            Statement::Effect(value) => {
                Some(SomeTerm::seq(&frame.unseal(value)?, &frame.unseal(rest)?))
            }
            Statement::Functions(names, defined) => Binders::declare(names.clone(), |names| {
                let inner = frame.enter(names);
                let lambdas = defined.iter().map(|it| as_lambda(&inner.unseal(it)?));
                let functions = Functions::checked(names, lambdas.collect::<Option<Vec<_>>>()?)?;
                Some(SomeTerm::rec(functions, &inner.unseal(rest)?))
            }),
        }
    }
}

fn as_lambda<G>(term: &SomeTerm<G>) -> Option<SomeLambda<G>> {
    term.open(|term| {
        term.open(|node| match node {
            Node::Lambda(lambda) => Some(lambda.clone().into()),
            _ => None,
        })
    })
}

/// The type of a function.
pub fn signature<P: Operands, T>(_: P::Types, _: TypeOf<T>) -> TypeOf<Fun<P, T>> {
    super::type_of()
}

/// `|params| body`.
#[track_caller]
pub fn lambda<T>(here: &Here, params: &[SomePat], _: TypeOf<T>, (body,): (Expr<T>,)) -> Sealed {
    build(here, |frame| {
        Pats::gather(params.to_vec(), |params| {
            let body = frame.enter(&params.binders()).unseal(&body.term)?;
            Some(SomeLambda::new(params, &body).into())
        })
    })
}

/// A form whose type rustc should settle before it looks inside.
pub fn having<T>(_: (TypeOf<T>,), term: Sealed) -> Expr<T> {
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
    fn unseal<G>(&self, frame: &Frame<G>) -> Option<SomeArm<G>> {
        let Arm(pattern, guard, body) = self;
        pattern.open(|pattern| {
            let guard = (guard.as_ref()).map(|it| checked(unseal_under(frame, pattern, &it.term)));
            let body = unseal_under(frame, pattern, &body.term)?;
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
    Expr::new(build(here, |frame| {
        let arms: Option<Vec<_>> = arms.iter().map(|arm| arm.unseal(frame)).collect();
        SomeTerm::match_(&SomeRep::of::<T>(), &frame.unseal(&subject.term)?, arms?)
    }))
}

/// What a `for` loop runs over, giving items of type `A`.
pub struct Items<A>(Source, PhantomData<fn(A) -> A>);

enum Source {
    Range(Sealed, Sealed, bool),
    Elements(Sealed),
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
    Expr::new(build(here, |frame| {
        pattern.open(|pattern| {
            let body = unseal_under(frame, pattern, &body.term)?;
            match &items.0 {
                Source::Range(start, end, inclusive) => {
                    let (start, end) = (frame.unseal(start)?, frame.unseal(end)?);
                    SomeTerm::for_range(pattern, &start, &end, *inclusive, &body)
                }
                Source::Elements(all) => SomeTerm::for_each(pattern, &frame.unseal(all)?, &body),
            }
        })
    }))
}
