//! Step 2: floats. The literal is a new fragment, but the operators exist already, so their
//! algebras are updated.

use welltyped::SomeRep;
use welltyped::modular::stock::{Arith, Basic, Bridge, Cell, Check, Closure, Eval, Print};
use welltyped::modular::{
    Algebra, Error, Fallback, Fold, Fragment, Holds, Language, Outcome, Override, Sum, Syntax,
    Tree, language, update, values,
};

/// Float literals.
#[derive(Fragment)]
pub enum Floats {
    Float(f64),
}

language!(pub Numeric = [Floats, ..Basic]);
values!(pub Number<L> = [f64, i64, bool, (), Closure<L, Self>, Cell<Self>]);

impl<L: Language, C> Algebra<Floats, L> for Check<C> {
    fn apply(_: &Floats, _: &mut impl Fold<L, Self>) -> Outcome<Self> {
        Ok(SomeRep::FLOAT)
    }
}

impl<L: Language, V: Holds<f64>, C> Algebra<Floats, L> for Eval<V, C> {
    fn apply(&Floats::Float(x): &Floats, _: &mut impl Fold<L, Self>) -> Outcome<Self> {
        Ok(x.into())
    }
}

impl<L: Language> Algebra<Floats, L> for Print {
    fn apply(Floats::Float(x): &Floats, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        fold.atom(format_args!("{x:?}"))
    }
}

impl<L: Language, C> Algebra<Floats, L> for Bridge<C> {
    fn apply(&Floats::Float(x): &Floats, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        Ok(fold.lit(x))
    }
}

/// Makes the four operators take two floats, as well as two integers.
pub struct Overloaded;

impl<L: Language, C> Override<L, Check<C>> for Overloaded {
    type Fragment = Arith;

    fn apply(
        &self,
        node: &Arith<Tree<L>>,
        fold: &mut impl Fallback<L, Check<C>>,
    ) -> Outcome<Check<C>> {
        let Some((a, _, b)) = operation(node) else {
            return fold.fall_back();
        };
        let rep = fold.run(a)?;
        if rep != SomeRep::INT && rep != SomeRep::FLOAT {
            return Err(Error::mismatch(&SomeRep::INT, &rep));
        }
        Check::expect(fold, b, &rep)
    }
}

impl<L: Language, V: Holds<i64> + Holds<f64>, C> Override<L, Eval<V, C>> for Overloaded {
    type Fragment = Arith;

    fn apply(
        &self,
        node: &Arith<Tree<L>>,
        fold: &mut impl Fallback<L, Eval<V, C>>,
    ) -> Result<V, Error> {
        let values = node.try_map(|operand| fold.run(operand))?;
        match values
            .try_map(|value| value.clone().expect::<f64>())
            .map(compute)
        {
            Ok(Some(float)) => Ok(float.into()),
            _ => values
                .try_map(|value| value.clone().expect::<i64>())?
                .compute()
                .map(V::from),
        }
    }
}

impl<L: Language, C> Override<L, Bridge<C>> for Overloaded {
    type Fragment = Arith;

    fn apply(
        &self,
        node: &Arith<Tree<L>>,
        fold: &mut impl Fallback<L, Bridge<C>>,
    ) -> Outcome<Bridge<C>> {
        let Some((a, symbol, b)) = operation(node) else {
            return fold.fall_back();
        };
        let operands = [fold.run(a)?, fold.run(b)?];
        fold.builtin(symbol, &operands)
    }
}

fn operation<X>(node: &Arith<X>) -> Option<(&X, &str, &X)> {
    match node {
        Arith::Num(_) => None,
        Arith::Add(a, b) => Some((a, "+", b)),
        Arith::Sub(a, b) => Some((a, "-", b)),
        Arith::Mul(a, b) => Some((a, "*", b)),
        Arith::Div(a, b) => Some((a, "/", b)),
    }
}

/// The value of an operation on floats. `Num` is an integer, so it has none.
pub fn compute(node: Arith<f64>) -> Option<f64> {
    match node {
        Arith::Num(_) => None,
        Arith::Add(a, b) => Some(a + b),
        Arith::Sub(a, b) => Some(a - b),
        Arith::Mul(a, b) => Some(a * b),
        Arith::Div(a, b) => Some(a / b),
    }
}

/// Checks a program, and then evaluates it by looking at each operand's tag.
pub fn run(program: &Tree<Numeric>) -> Result<Number<Numeric>, Error> {
    let semantics = update(Sum, Overloaded);
    program.fold_with(&semantics, &mut Check::new())?;
    program.fold_with(&semantics, &mut Eval::new())
}
