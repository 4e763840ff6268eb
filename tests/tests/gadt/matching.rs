//! `match_gadt!`: the casts that it makes, and the patterns that it takes.
#![deny(warnings)]
#![forbid(unsafe_code)]

use welltyped::prelude::*;
use welltyped_region::{Conversion, Magnitude, Pixel, Region, circle, cm, px};

mod syntax {
    welltyped::gadt! {
        pub kind Nat = Zero | Succ<Nat>;

        #[derive(PartialEq)]
        pub enum Expr<T> {
            Int(i64) -> Expr<i64>,
            Flag(Option<bool>) -> Expr<bool>,
            Add { left: Expr<i64>, right: Expr<i64> } -> Expr<i64>,
            If(Expr<bool>, Expr<T>, Expr<T>),
            Last(Vec<Expr<T>>),
            Pair<A, B>(Expr<A>, Expr<B>) -> Expr<(A, B)>,
            Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
        }

        #[derive(PartialEq)]
        pub enum Vector<X, N: Nat> {
            Nil -> Vector<X, Zero>,
            Cons(X, Vector<X, N>) -> Vector<X, Succ<N>>,
        }
    }
}

use Expr as Renamed;
use syntax::{Expr, ExprNode, ExprNode as RenamedNode, Succ, Vector, VectorNode, Zero};

fn eval<T: Carry>(expr: &Expr<T>) -> T {
    match_gadt!(expr: Expr<T> => T {
        Expr::Int(n) => *n,
        Expr::Flag(Some(flag)) => *flag,
        Expr::Flag(None) => false,
        Expr::Add { right, left: a } => eval(a) + eval(right),
        Expr::If(test, yes, no) => eval(if eval(test) { yes } else { no }),
        Expr::Last(items) => items.iter().map(eval).next_back().unwrap(),
        Expr::Pair(a, b) => (eval(a), eval(b)),
        Expr::Fst(pair) => eval(pair).0,
    })
}

fn simplify<T>(expr: &Expr<T>) -> Expr<T> {
    match_gadt!(expr: &Expr<T> => Expr<T> {
        Expr::Fst(Expr::Pair(a, _)) => simplify(a),
        Expr::Add { left: Expr::Int(0), right: other } | Expr::Add { left: other, right: Expr::Int(0) } => {
            other.clone()
        }
        Expr::Add { left: Expr::Int(a), right: Expr::Int(b) } if *a < 10 => Expr::Int(a + b),
        Expr::If(Expr::Flag(None), .., no) => no.clone(),
        Expr::Pair(a @ Expr::Int(_), _) if *a == Expr::Int(13) => panic!("unlucky"),
        _ => expr.clone(),
    })
}

fn add(a: i64, b: i64) -> Expr<i64> {
    Expr::Add(Expr::Int(a), Expr::Int(b))
}

#[test]
fn each_arm_gives_its_own_type() {
    let pair = Expr::Pair(add(40, 2), Expr::Flag(Some(true)));
    let nested = Expr::Pair(pair.clone(), Expr::Flag(None));
    assert_eq!(eval(&nested), ((42, true), false));
    assert_eq!(eval(&Expr::Last(vec![pair, Expr::Fst(nested)])), (42, true));
}

#[test]
fn patterns_nest_and_the_first_that_fits_is_taken() {
    let first = Expr::Fst(Expr::Pair(add(0, 50), Expr::Flag(None)));
    assert_eq!(simplify(&first), Expr::Int(50));
    assert_eq!(simplify(&add(50, 0)), Expr::Int(50));
    assert_eq!(simplify(&add(3, 4)), Expr::Int(7));
    assert_eq!(simplify(&add(30, 4)), add(30, 4));
    let choice = |flag| Expr::If(Expr::Flag(flag), add(1, 1), add(2, 2));
    assert_eq!(simplify(&choice(None)), add(2, 2));
    assert_eq!(simplify(&choice(Some(false))), choice(Some(false)));
}

fn zip<X: Carry, Y: Carry, N>(xs: &Vector<X, N>, ys: &Vector<Y, N>) -> Vector<(X, Y), N> {
    match_gadt!(xs: Vector<X, N>, ys: Vector<Y, N> => Vector<(X, Y), N> {
        Vector::Nil, Vector::Nil => Vector::Nil(),
        Vector::Cons(x, xs), Vector::Cons(y, ys) => Vector::Cons((x.clone(), y.clone()), zip(xs, ys)),
    })
}

fn two<X: Carry>(first: X, second: X) -> Vector<X, Succ<Succ<Zero>>> {
    Vector::Cons(first, Vector::Cons(second, Vector::Nil()))
}

#[test]
fn cases_that_cannot_occur_need_no_arm() {
    assert_eq!(zip(&two(1, 2), &two('a', 'b')), two((1, 'a'), (2, 'b')));
    let digits = match_gadt!(two(4, 2): Vector<i32, Succ<Succ<Zero>>> {
        Vector::Cons(tens, Vector::Cons(ones, Vector::Nil)) => tens * 10 + ones,
    });
    assert_eq!(digits, 42);
}

#[test]
fn a_case_is_ruled_out_by_a_value_that_is_matched_later() {
    gadt! { enum Fin<N> { First -> Fin<Succ<N>>, Next(Fin<N>) -> Fin<Succ<N>> } }
    fn at<N>(items: &Vector<char, N>, position: &Fin<N>) -> char {
        match_gadt!(items: Vector<char, N>, position: Fin<N> {
            Vector::Cons(item, _), Fin::First => *item,
            Vector::Cons(_, rest), Fin::Next(position) => at(rest, position),
        })
    }
    assert_eq!(at(&two('a', 'b'), &Fin::Next(Fin::First())), 'b');
}

#[test]
fn rust_patterns_cover_a_value_together() {
    enum Sign {
        Plus,
        Minus,
    }
    fn first(sign: Sign, double: bool, items: &Vector<i32, Succ<Zero>>) -> i32 {
        match_gadt!(items: Vector<i32, Succ<Zero>>, sign: Sign, double {
            _, Sign::Plus, true => 2,
            Vector::Cons(n, _), Sign::Minus => -n,
            Vector::Cons(n, _), _, false => *n,
        })
    }
    let items = Vector::Cons(7, Vector::Nil());
    assert_eq!(first(Sign::Plus, true, &items), 2);
    assert_eq!(first(Sign::Minus, false, &items), -7);
    assert_eq!(first(Sign::Plus, false, &items), 7);
}

#[test]
fn return_ends_the_match_in_every_arm() {
    let parse = |text: &str, early: bool| {
        let parsed = match_gadt!(early, add(1, 2) => Option<u8> {
            true => Some(text.parse::<u8>().ok()? + 1),
            _, Expr::Add { .. } => Some(text.parse::<u8>().ok()? + 2),
            _ => None,
        });
        Some(parsed.unwrap_or(0))
    };
    assert_eq!([parse("1", true), parse("1", false)], [Some(2), Some(3)]);
    assert_eq!([parse("x", true), parse("x", false)], [Some(0); 2]);
}

#[test]
fn an_arm_returns_and_formats_at_its_own_type() {
    fn clamp<T: Carry>(like: &Expr<T>, value: &T) -> Result<T, String> {
        match_gadt!(like: Expr<T>, value: T => Result<T, String> {
            Expr::Int(0) => Err(format!("{value:x}")),
            Expr::Int(most) => {
                if value > most {
                    return Ok(*most);
                }
                Ok(*value)
            }
            _ => Ok(value.clone()),
        })
    }
    assert_eq!(clamp(&Expr::Int(9), &12), Ok(9));
    assert_eq!(clamp(&Expr::Int(0), &12), Err("c".into()));
}

#[test]
fn a_type_with_no_index_is_matched() {
    gadt! {
        enum r#Stmt { Skip, Show<A>(Expr<A>) }
        enum Block<T> { Then(r#Stmt, Expr<T>) }
    }
    let block = Block::Then(Stmt::Show(add(1, 2)), add(3, 4));
    assert!(match_gadt!(block { Block::Then(r#Stmt::Show(_), _) => true, _ => false }));
    assert!(match_gadt!(Stmt::Skip(): Stmt<> { Stmt::Skip => true, _ => false }));
}

#[test]
fn a_further_subject_is_seen_at_the_refined_type() {
    fn bump<T: Carry>(like: &Expr<T>, value: T, all: Vec<Expr<T>>) -> Option<(T, Vec<Expr<T>>)> {
        match_gadt!(like: Expr<T>, value: T, all: Vec<Expr<T>> => Option<(T, Vec<Expr<T>>)> {
            Expr::Int(n) => Some((value.checked_add(*n)?, [&all[..], &[add(*n, 1)]].concat())),
            Expr::Flag(_), true => Some((false, Vec::new())),
            _ => None,
        })
    }
    let bumped = bump(&Expr::Int(2), 40, vec![Expr::Int(0)]);
    assert_eq!(bumped, Some((42, vec![Expr::Int(0), add(2, 1)])));
    assert_eq!(bump(&Expr::Int(2), i64::MAX, Vec::new()), None);
    assert_eq!(bump(&Expr::Flag(None), true, vec![]), Some((false, vec![])));
    assert_eq!(bump(&Expr::Flag(None), false, vec![]), None);
}

#[test]
fn a_result_can_be_a_proof_or_an_error() {
    fn lengths<N, M>(a: &Vector<u8, N>, b: &Vector<u8, M>) -> Result<Same<N, M>, &'static str> {
        match_gadt!(a: Vector<u8, N>, b: Vector<u8, M> => Result<Same<N, M>, &str> {
            Vector::Nil, Vector::Nil => Ok(Same::REFL),
            Vector::Cons(_, a), Vector::Cons(_, b) => Ok(Same::join(lengths(a, b)?)),
            _ => Err("the lengths differ"),
        })
    }
    assert!(lengths(&two(1, 2), &two(3, 4)).is_ok());
    assert!(lengths(&two(1, 2), &Vector::Nil()).is_err());
}

#[test]
fn a_type_is_found_by_any_path_and_in_any_crate() {
    fn in_pixels<U>(length: Magnitude<U>) -> Magnitude<Pixel> {
        match_gadt!(length: Magnitude<U> {
            welltyped_region::Magnitude::Px(_) => *length,
            welltyped_region::Magnitude::Cm(_) => Conversion::CmToPx().apply(*length),
        })
    }
    assert_eq!(
        (in_pixels(cm(1.0)), in_pixels(px(1.0))),
        (px(28.0), px(1.0))
    );

    use welltyped_region::RegionNode;
    let radius = match_gadt!(circle(cm(2.0)) { Region::Circle(radius) => *radius, _ => cm(0.0) });
    assert_eq!(radius, cm(2.0));
    assert!(match_gadt!(add(1, 2) { Renamed::Add { .. } => true, _ => false }));
}

#[test]
fn a_type_can_be_declared_in_a_function() {
    gadt! {
        pub enum List<G> { One<A>(A) -> List<HList![A]>, More<A>(List<G>) -> List<HList![A, ...G]> }
    }
    let only = match_gadt!(List::One('x'): List<HCons<char, HNil>> {
        List::One(it) => *it,
        List::More(_) => '?',
    });
    assert_eq!(only, 'x');
    let _: List<HList![u8, u8]> = List::More(List::One(1));
}

#[test]
fn a_deep_tree_is_matched() {
    let wrap = |expr, _| Expr::Fst(Expr::Pair(Expr::Last(vec![expr]), Expr::Int(0)));
    assert_eq!(eval(&(0..20_000).fold(Expr::Int(7), wrap)), 7);
}
