//! Integer arithmetic.

use super::{Bridge, Check, Eval, Precedence, Print};
use crate::{
    Algebra, Error, ErrorKind, Fold, Fragment, Has, Holds, Language, Outcome, Syntax, Tree,
};
use welltyped_core::SomeRep;

/// Arithmetic on `i64`. Overflow is an error.
///
/// In a language that has it, Rust's four operators build trees, and an `i64` converts to one.
#[derive(Fragment, Clone, PartialEq, Debug)]
pub enum Arith<X = ()> {
    /// A constant.
    Num(i64),
    /// `a + b`.
    Add(X, X),
    /// `a - b`.
    Sub(X, X),
    /// `a * b`.
    Mul(X, X),
    /// `a / b`, rounded towards zero.
    Div(X, X),
}

impl Arith<i64> {
    /// The value of a node whose children are numbers already.
    ///
    /// # Errors
    /// `Overflow` or `DivideByZero`.
    #[inline(always)]
    pub fn compute(&self) -> Result<i64, Error> {
        let overflow = |verb| move || overflow(verb);
        match *self {
            Arith::Num(n) => Ok(n),
            Arith::Add(a, b) => a.checked_add(b).ok_or_else(overflow("add")),
            Arith::Sub(a, b) => a.checked_sub(b).ok_or_else(overflow("subtract")),
            Arith::Mul(a, b) => a.checked_mul(b).ok_or_else(overflow("multiply")),
            Arith::Div(_, 0) => Err(Error::new(
                ErrorKind::DivideByZero,
                "attempt to divide by zero",
            )),
            Arith::Div(a, b) => a.checked_div(b).ok_or_else(overflow("divide")),
        }
    }
}

#[cold]
fn overflow(verb: &str) -> Error {
    let message = format!("attempt to {verb} with overflow");
    Error::new(ErrorKind::Overflow, message)
}

impl<L: Language, C> Algebra<Arith, L> for Check<C> {
    fn apply(node: &Arith<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        node.try_map(|operand| Check::expect(fold, operand, &SomeRep::INT))?;
        Ok(SomeRep::INT)
    }
}

impl<L: Language, V: Holds<i64>, C> Algebra<Arith, L> for Eval<V, C> {
    #[inline]
    fn apply(node: &Arith<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        let operands = node.try_map(|operand| fold.run(operand)?.expect::<i64>())?;
        operands.compute().map(V::from)
    }
}

impl<L: Language> Algebra<Arith, L> for Print {
    fn apply(node: &Arith<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Arith::Num(n) => fold.atom(n),
            Arith::Add(a, b) => Print::infix(fold, Precedence::Sum, a, "+", b),
            Arith::Sub(a, b) => Print::infix(fold, Precedence::Sum, a, "-", b),
            Arith::Mul(a, b) => Print::infix(fold, Precedence::Product, a, "*", b),
            Arith::Div(a, b) => Print::infix(fold, Precedence::Product, a, "/", b),
        }
    }
}

impl<L: Language, C> Algebra<Arith, L> for Bridge<C> {
    fn apply(node: &Arith<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node.try_map(|operand| Bridge::expect(fold, operand, &SomeRep::INT))? {
            Arith::Num(n) => Ok(fold.lit(n)),
            Arith::Add(a, b) => fold.builtin("+", &[a, b]),
            Arith::Sub(a, b) => fold.builtin("-", &[a, b]),
            Arith::Mul(a, b) => fold.builtin("*", &[a, b]),
            Arith::Div(a, b) => fold.builtin("/", &[a, b]),
        }
    }
}

impl<L: Has<Arith>> From<i64> for Tree<L> {
    fn from(n: i64) -> Self {
        Arith::num(n)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<L: Has<Arith>> std::ops::$operator for Tree<L> {
            type Output = Self;

            fn $method(self, right: Self) -> Self {
                Arith::$method(self, right)
            }
        }

        impl<L: Has<Arith>> std::ops::$operator<i64> for Tree<L> {
            type Output = Self;

            fn $method(self, right: i64) -> Self {
                Arith::$method(self, right.into())
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);
