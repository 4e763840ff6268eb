//! Step 3: increment and decrement. They get no checker or evaluator, because a transform removes
//! them first, and rustc rejects any attempt to run a tree that may still have one.

use crate::floats::{Floats, Numeric};
use welltyped::SomeRep;
use welltyped::modular::stock::{Arith, Boolean, Func, Print};
use welltyped::modular::{Algebra, Fold, Fragment, Language, Outcome, Tree, language};

/// One more and one less.
#[derive(Fragment)]
pub enum Steps<X = ()> {
    Inc(X),
    Dec(X),
}

language!(pub Sugared = [Steps, ..Numeric]);

impl<L: Language> Algebra<Steps, L> for Print {
    fn apply(node: &Steps<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Steps::Inc(n) => Print::call(fold, "inc", [n]),
            Steps::Dec(n) => Print::call(fold, "dec", [n]),
        }
    }
}

/// Spells each step as arithmetic. The result's language has no `Steps`.
pub fn remove(program: &Tree<Sugared>) -> Tree<Numeric> {
    program.transform(|node: Steps<Tree<Numeric>>| match node {
        Steps::Inc(n) => n + 1,
        Steps::Dec(n) => n - 1,
    })
}

/// `base` to the power `exponent`, by recursion on `dec(n)`.
pub fn power(base: f64, exponent: i64) -> Tree<Sugared> {
    let n = || Func::var("n");
    let body = Boolean::if_(
        Boolean::equal(n(), Arith::num(0)),
        Floats::float(1.0),
        Func::var("x") * Func::call(Func::var("power"), Steps::dec(n())),
    );
    let power_of_x = Func::recursive("power", "n", SomeRep::INT, SomeRep::FLOAT, body);
    let power = Func::lambda("x", SomeRep::FLOAT, power_of_x);
    Func::call(Func::call(power, Floats::float(base)), Arith::num(exponent))
}
