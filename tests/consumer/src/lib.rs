//! Every macro, in a crate whose one dependency is the library under another name.
//!
//! `.ci/package` also builds this file outside the workspace, against the packaged crates.
#![cfg(test)]
#![forbid(unsafe_code)]
#![deny(warnings)]

use wt::modular::stock::{Arith, Basic, Print};
use wt::modular::{Algebra, Fold, Fragment, Language, Outcome, Syntax, Tree, Values};

#[derive(Clone, wt::Type)]
struct Order {
    total: i64,
    delivery: Delivery,
}

#[derive(Clone, wt::Type)]
enum Delivery {
    Collected,
    Posted(i64),
}

#[test]
fn a_term_uses_derived_types() {
    let due = wt::term! { [order: Order] =>
        match order.delivery {
            Delivery::Collected => order.total,
            Delivery::Posted(fee) => order.total + fee,
        }
    };
    let due = due.compile(wt::Closures).unwrap();
    let due = |delivery| {
        due.call(wt::hlist![Order {
            total: 40,
            delivery
        }])
    };
    assert_eq!(due(Delivery::Collected), Ok(40));
    assert_eq!(due(Delivery::Posted(2)), Ok(42));
}

#[test]
fn a_term_quotes_and_inspects_code() {
    let term = wt::term! { [n: i64] =>
        let sum = quote { ~lift(n) + 7 };
        match sum {
            quote { ~a + ~b } => run(quote { ~a * ~b }),
            _ => 0,
        }
    };
    assert_eq!(term.eval(wt::hlist![6]), Ok(42));
}

#[test]
fn patterns_match_and_rewrite_terms() {
    let term = wt::term! { [n: i64] => n * 1 + 2 };
    let added = wt::match_term!(term { ~_ + ~lit(n) => Some(n), _ => None });
    assert_eq!(added, Some(2));

    let rules = wt::rules! { i64 { ~x * 1 => x } };
    assert_eq!(
        term.rewrite_bottom_up(&rules).to_string(),
        wt::term! { [n: i64] => n + 2 }.to_string()
    );
}

wt::gadt! {
    kind Nat = Zero | Succ<Nat>;

    #[derive(PartialEq)]
    enum Vector<N: Nat> {
        Nil -> Vector<Zero>,
        Cons(i64, Vector<N>) -> Vector<Succ<N>>,
    }
}

#[test]
fn a_gadt_refines_its_index() {
    let vector = Vector::Cons(1, Vector::Nil());
    let tail: Vector<Zero> = vector.open(|node| match node {
        VectorNode::Nil(is) => is.absurd(),
        VectorNode::Cons(is, _, rest) => rest.cast(is.split()),
    });
    assert_eq!(tail, Vector::Nil());
}

#[derive(Fragment)]
enum Extremes<X = ()> {
    Max(X, X),
}

impl<L: Language> Algebra<Extremes, L> for Print {
    fn apply(node: &Extremes<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        Print::call(fold, "max", node.children())
    }
}

wt::modular::language!(Pricing = [Extremes, ..Basic]);
wt::modular::values!(Scalar = [i64, bool]);

#[test]
fn a_fragment_joins_a_language() {
    let tree: Tree<Pricing> = Extremes::max(Arith::num(1), Arith::num(2));
    assert_eq!(tree.to_string(), "max(1, 2)");
    assert_eq!(Scalar::from(true).get::<bool>(), Some(&true));
}
