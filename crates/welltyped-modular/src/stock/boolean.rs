//! Truth values, comparison and choice.

use super::Piece::{Child, Text};
use super::Precedence::{Comparison, Loosest};
use super::{Bridge, Check, Eval, Print};
use crate::{Algebra, Error, Fold, Fragment, Holds, Language, Outcome, Tree};
use welltyped_core::{SomeRep, SomeTerm};

/// Truth values, the comparison of integers, and `if`.
#[derive(Fragment, Clone, PartialEq, Debug)]
pub enum Boolean<X = ()> {
    /// `true` or `false`.
    Bool(bool),
    /// `a == b`.
    Equal(X, X),
    /// `a < b`.
    Less(X, X),
    /// `if test { yes } else { no }`. Only one branch is evaluated.
    If(X, X, X),
}

impl<L: Language, C> Algebra<Boolean, L> for Check<C> {
    fn apply(node: &Boolean<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Boolean::Bool(_) => Ok(SomeRep::BOOL),
            Boolean::Equal(a, b) | Boolean::Less(a, b) => {
                Check::expect(fold, a, &SomeRep::INT)?;
                Check::expect(fold, b, &SomeRep::INT)?;
                Ok(SomeRep::BOOL)
            }
            Boolean::If(test, yes, no) => {
                Check::expect(fold, test, &SomeRep::BOOL)?;
                let rep = fold.run(yes)?;
                Check::expect(fold, no, &rep)
            }
        }
    }
}

impl<L: Language, V: Holds<bool> + Holds<i64>, C> Algebra<Boolean, L> for Eval<V, C> {
    #[inline]
    fn apply(node: &Boolean<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        let mut int = |operand| -> Result<i64, Error> { fold.run(operand)?.expect() };
        match node {
            Boolean::Bool(truth) => Ok(V::from(*truth)),
            Boolean::Equal(a, b) => Ok(V::from(int(a)? == int(b)?)),
            Boolean::Less(a, b) => Ok(V::from(int(a)? < int(b)?)),
            Boolean::If(test, yes, no) => {
                let holds: bool = fold.run(test)?.expect()?;
                fold.run(if holds { yes } else { no })
            }
        }
    }
}

impl<L: Language> Algebra<Boolean, L> for Print {
    fn apply(node: &Boolean<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Boolean::Bool(truth) => fold.atom(truth),
            Boolean::Equal(a, b) => Print::infix(fold, Comparison, a, "==", b),
            Boolean::Less(a, b) => Print::infix(fold, Comparison, a, "<", b),
            Boolean::If(test, yes, no) => {
                let pieces = [
                    Text(&"if "),
                    Child(test, Comparison),
                    Text(&" { "),
                    Child(yes, Loosest),
                    Text(&" } else { "),
                    Child(no, Loosest),
                    Text(&" }"),
                ];
                Print::form(fold, Loosest, &pieces)
            }
        }
    }
}

impl<L: Language, C> Algebra<Boolean, L> for Bridge<C> {
    fn apply(node: &Boolean<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        let mut compare = |symbol, a, b| {
            let a = Bridge::expect(fold, a, &SomeRep::INT)?;
            let b = Bridge::expect(fold, b, &SomeRep::INT)?;
            fold.builtin(symbol, &[a, b])
        };
        match node {
            Boolean::Bool(truth) => Ok(fold.lit(*truth)),
            Boolean::Equal(a, b) => compare("==", a, b),
            Boolean::Less(a, b) => compare("<", a, b),
            Boolean::If(test, yes, no) => {
                let test = Bridge::expect(fold, test, &SomeRep::BOOL)?;
                let yes = fold.run(yes)?;
                let no = Bridge::expect(fold, no, yes.rep())?;
                fold.build("if", &[test, yes, no], |[test, yes, no]| {
                    SomeTerm::cond(test, yes, no)
                })
            }
        }
    }
}
