//! Step 5: quote and unquote. The context counts the quotes around a node, and a switch turns the
//! checker and the evaluator off wherever there is one.

use crate::floats::{Numeric, Overloaded};
use crate::reify::reify;
use crate::typed::{ByType, Typed};
use welltyped::modular::stock::{Cell, Check, Closure, Eval, Print};
use welltyped::modular::{
    Algebra, Error, ErrorKind, Fold, Fragment, Language, Outcome, Semantics, Sum, Syntax, Tree,
    Values, language, switch, update, values,
};
use welltyped::{SomeRep, Type};

/// `quote(e)` is the code of `e`. Inside it, `unquote(e)` evaluates `e` and puts the result there.
#[derive(Fragment)]
pub enum Quotes<X = ()> {
    Quote(X),
    Unquote(X),
}

language!(pub Meta = [Quotes, ..Numeric]);

/// Code as the evaluator meets and makes it.
pub type Code = Tree<Typed<Meta>>;

values!(pub Staged = [Code, f64, i64, bool, (), Closure<Typed<Meta>, Self>, Cell<Self>]);

/// The type of all code. What it gives is checked only when it is run.
#[derive(Clone, Type)]
struct Quoted;

/// How many quotes are around a node, less the unquotes.
type Level = usize;

impl<L: Language> Algebra<Quotes, L> for Print {
    fn apply(node: &Quotes<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Quotes::Quote(body) => Print::call(fold, "quote", [body]),
            Quotes::Unquote(body) => Print::call(fold, "unquote", [body]),
        }
    }
}

impl<L: Language> Algebra<Quotes, L> for Check<Level> {
    fn apply(node: &Quotes<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        let (level, body) = node.enter(fold.extra)?;
        fold.run_in(|check| &mut check.extra, level, body)?;
        Ok(SomeRep::of::<Quoted>())
    }
}

impl Algebra<Quotes, Typed<Meta>> for Eval<Staged, Level> {
    fn apply(node: &Quotes<Code>, fold: &mut impl Fold<Typed<Meta>, Self>) -> Outcome<Self> {
        let (level, body) = node.enter(fold.extra)?;
        let value = fold.run_in(|eval| &mut eval.extra, level, body)?;
        let code = match value.get::<Code>() {
            Some(code) => code.clone(),
            None => reify(&value)?,
        };
        // The outermost quote and its own unquotes vanish. Those of later stages stay.
        Ok(match fold.extra.min(level) {
            0 => code.into(),
            _ => Code::new(node.map(|_| code.clone())).into(),
        })
    }
}

impl<X> Quotes<X> {
    /// The body and its level, where this node is at `level`.
    pub fn enter(&self, level: Level) -> Result<(Level, &X), Error> {
        match (self, level) {
            (Quotes::Quote(body), _) => Ok((level + 1, body)),
            (Quotes::Unquote(body), 1..) => Ok((level - 1, body)),
            (Quotes::Unquote(_), 0) => Err(Error::new(
                ErrorKind::Other,
                "`unquote` is outside any quote",
            )),
        }
    }
}

/// What happens inside a quote, to a node of any fragment: only the unquotes below it have effect.
struct Inert;

impl Semantics<Meta, Check<Level>> for Inert {
    fn step(
        &self,
        tree: &Tree<Meta>,
        fold: &mut impl Fold<Meta, Check<Level>>,
    ) -> Result<SomeRep, Error> {
        if tree.get::<Quotes>().is_some() {
            return Sum.step(tree, fold);
        }
        tree.layer().try_map(|child| fold.run(child))?;
        Ok(SomeRep::of::<Quoted>())
    }
}

impl Semantics<Typed<Meta>, Eval<Staged, Level>> for Inert {
    fn step(
        &self,
        tree: &Code,
        fold: &mut impl Fold<Typed<Meta>, Eval<Staged, Level>>,
    ) -> Result<Staged, Error> {
        if tree.get::<Quotes>().is_some() {
            return Sum.step(tree, fold);
        }
        let layer = tree
            .layer()
            .try_map(|child| fold.run(child)?.expect::<Code>())?;
        Ok(Code::from_layer(layer).into())
    }
}

/// Checks and evaluates one stage.
pub fn run(program: &Tree<Meta>) -> Result<Staged, Error> {
    let checker = switch(
        |it: &Check<Level>| it.extra > 0,
        Inert,
        update(Sum, Overloaded),
    );
    let evaluator = switch(
        |it: &Eval<_, Level>| it.extra > 0,
        Inert,
        update(Sum, ByType),
    );
    program
        .sequence(&checker, &mut Check::with(0))?
        .fold_with(&evaluator, &mut Eval::with(0))
}

/// Runs a program that gives code, and gives that as the next stage's program.
pub fn generate(program: &Tree<Meta>) -> Result<Tree<Meta>, Error> {
    Ok(run(program)?.expect::<Code>()?.embed())
}
