//! A typed expression language with pairs.

use ExprNode::*;
use welltyped::prelude::*;

gadt! {
    #[derive(PartialEq)]
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Add(Expr<i64>, Expr<i64>) -> Expr<i64>,
        Less(Expr<i64>, Expr<i64>) -> Expr<bool>,
        Equal<A>(Expr<A>, Expr<A>) -> Expr<bool>,
        If(Expr<bool>, Expr<T>, Expr<T>) -> Expr<T>,
        Pair<A, B>(Expr<A>, Expr<B>) -> Expr<(A, B)>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
        Snd<A, B>(Expr<(A, B)>) -> Expr<B>,
    }
}

fn eval<T: Carry>(expr: &Expr<T>) -> T {
    expr.open(|node| match node {
        Int(is, n) => is.cast(*n),
        Add(is, a, b) => is.cast(eval(a) + eval(b)),
        Less(is, a, b) => is.cast(eval(a) < eval(b)),
        Equal(is, a, b) => is.cast(eval(a) == eval(b)),
        If(test, yes, no) => eval(if eval(test) { yes } else { no }),
        Pair(is, a, b) => is.cast((eval(a), eval(b))),
        Fst(is, pair) => is.cast(eval(pair).0),
        Snd(is, pair) => is.cast(eval(pair).1),
    })
}

/// `Fst(Pair(a, _))` is `a`.
fn project<T>(expr: &Expr<T>) -> Option<Expr<T>> {
    expr.open(|node| match node {
        Fst(result, pair) => pair.open(|node| match node {
            Pair(is, a, _) => Some(a.cast(is.split().0.then(result))),
            Int(is, ..) | Add(is, ..) => is.absurd(),
            Less(is, ..) | Equal(is, ..) => is.absurd(),
            If(..) | Fst(..) | Snd(..) => None,
        }),
        _ => None,
    })
}

fn ordered(a: i64, b: i64) -> Expr<(i64, bool)> {
    Expr::Pair(Expr::Int(a), Expr::Less(Expr::Int(a), Expr::Int(b)))
}

#[test]
fn eval_returns_each_rust_type() {
    let sum: i64 = eval(&Expr::Add(Expr::Fst(ordered(40, 0)), Expr::Int(2)));
    let test: bool = eval(&Expr::Snd(ordered(1, 2)));
    let nested: ((i64, bool), i64) = eval(&Expr::Pair(ordered(3, 2), Expr::Int(7)));
    assert_eq!((sum, test, nested), (42, true, ((3, false), 7)));

    let hidden_twice = Expr::Snd(Expr::Fst(Expr::Pair(ordered(1, 2), ordered(2, 1))));
    let chosen = Expr::If(hidden_twice, ordered(5, 6), ordered(6, 5));
    assert_eq!(eval(&chosen), (5, true));
}

#[test]
fn values_of_hidden_types_compare() {
    assert!(eval(&Expr::Equal(ordered(1, 2), ordered(1, 3))));
    assert!(!eval(&Expr::Equal(ordered(1, 2), ordered(1, 0))));
}

#[test]
fn a_rewrite_keeps_the_type() {
    assert_eq!(project(&Expr::Fst(ordered(1, 2))), Some(Expr::Int(1)));
    assert_eq!(project(&Expr::Int(1)), None);
}

#[test]
fn equality_sees_through_different_hidden_types() {
    let first = |second| Expr::Fst(Expr::Pair(Expr::Int(1), second));
    assert_eq!(first(ordered(1, 2)), first(ordered(1, 2)));
    assert_ne!(first(ordered(1, 2)), first(ordered(1, 3)));
    assert_ne!(first(ordered(1, 2)), Expr::Fst(ordered(1, 2)));
}

#[test]
fn debug_shows_the_constructors() {
    let text = format!("{:?}", Expr::Fst(ordered(1, 2)));
    assert_eq!(text, "Fst(Pair(Int(1), Less(Int(1), Int(2))))");
}

#[test]
fn a_deep_tree_is_evaluated_compared_printed_and_dropped() {
    let wrap = |expr, _| Expr::Fst(Expr::Pair(Expr::Add(expr, Expr::Int(1)), Expr::Int(0)));
    let deep = (0..20_000).fold(Expr::Int(0), wrap);
    assert_eq!(eval(&deep), 20_000);
    assert!(deep == deep.clone());
    assert_eq!(format!("{deep:?}").matches("Add").count(), 20_000);
}

#[test]
fn trees_cross_threads_whatever_their_indices() {
    fn shareable<T: Send + Sync>() {}
    shareable::<Expr<std::rc::Rc<i64>>>();
    let expr = ordered(1, 2);
    let result = std::thread::spawn(move || eval(&expr)).join();
    assert_eq!(result.unwrap(), (1, true));
}
