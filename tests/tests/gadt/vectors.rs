//! Vectors indexed by their length, which hold values of an index's type.

use VectorNode::*;
use welltyped::gadt::Leaf;
use welltyped::prelude::*;

gadt! {
    kind Nat = Zero | Succ<Nat>;

    #[derive(PartialEq)]
    enum Vector<X, N: Nat> {
        Nil -> Vector<X, Zero>,
        Cons(X, Vector<X, N>) -> Vector<X, Succ<N>>,
    }
}

fn uncons<X: Carry, N>(vector: &Vector<X, Succ<N>>) -> (X, Vector<X, N>) {
    vector.open(|node| match node {
        Nil(is) => is.absurd(),
        Cons(is, head, tail) => (head.clone(), tail.cast(Same::REFL, is.split())),
    })
}

fn zip<X: Carry, Y: Carry, N>(xs: &Vector<X, N>, ys: &Vector<Y, N>) -> Vector<(X, Y), N> {
    xs.open(|node| match node {
        Nil(is) => Vector::Nil().cast(Same::REFL, is),
        Cons(is, x, xs) => {
            let (y, ys) = uncons(&ys.cast(Same::REFL, is.flip()));
            Vector::Cons((x.clone(), y), zip(xs, &ys)).cast(Same::REFL, is)
        }
    })
}

fn same_length<X: Carry, N, M>(xs: &Vector<X, N>, ys: &Vector<X, M>) -> Option<Same<N, M>> {
    xs.open(|xs| {
        ys.open(|ys| match (xs, ys) {
            (Nil(n), Nil(m)) => Some(n.flip().then(m)),
            (Cons(n, _, xs), Cons(m, _, ys)) => {
                let longer = Same::<Succ<_>, Succ<_>>::join(same_length(xs, ys)?);
                Some(n.flip().then(longer).then(m))
            }
            _ => None,
        })
    })
}

fn two<X: Carry>(first: X, second: X) -> Vector<X, Succ<Succ<Zero>>> {
    Vector::Cons(first, Vector::Cons(second, Vector::Nil()))
}

#[test]
fn zip_needs_no_arm_for_unequal_lengths() {
    let zipped = zip(&two(1_u8, 2), &two('a', 'b'));
    assert_eq!(zipped, two((1, 'a'), (2, 'b')));
    assert_ne!(zipped, two((1, 'a'), (2, 'c')));
}

#[test]
fn proofs_can_be_built_at_run_time() {
    assert!(same_length(&two(1, 2), &two(3, 4)).is_some());
    assert!(same_length(&two(1, 2), &Vector::Cons(3, Vector::Nil())).is_none());
}

#[derive(Clone, Debug, PartialEq)]
struct Money {
    cents: u32,
}

impl Leaf for Money {}

#[test]
fn a_held_value_comes_back_and_prints_as_rust_would() {
    fn check<X: Carry>(value: X) {
        let vector = Vector::Cons(value.clone(), Vector::Nil());
        assert_eq!(uncons(&vector).0, value);
        assert_eq!(format!("{vector:?}"), format!("Cons({value:?}, Nil)"));
    }
    check(((), (1.5,), true, "text", String::from("owned")));
    check(vec![Some(Money { cents: 5 }), None]);
    check(vec![Left(1_i64), Right(vec![(); 2])]);
    let list = hlist![1_i64, Money { cents: 5 }];
    assert_eq!(uncons(&two(list.clone(), list.clone())).0, list);
}
