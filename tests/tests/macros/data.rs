//! Derived types, and the patterns and places that the case files lack, inside `term!`.

use crate::run;
use std::sync::Arc;
use welltyped::prelude::*;

#[derive(Clone, Debug, PartialEq, Type)]
pub struct Point {
    x: i64,
    y: i64,
}

#[derive(Clone, Debug, PartialEq, Type)]
enum Shape {
    Empty,
    Circle(Point, i64),
    Path { points: Vec<Point>, closed: bool },
}

#[derive(Clone, Debug, PartialEq, Type)]
enum Formula<T> {
    Number(T),
    Negate(Box<Self>),
    Sum(Arc<Self>, Arc<Self>),
}

#[derive(Clone, Debug, PartialEq, Type)]
struct List<T> {
    head: T,
    tail: Option<Box<List<T>>>,
}

#[test]
fn enums_are_built_and_matched() {
    let size = term! { [shape: Shape] =>
        match shape {
            Shape::Empty | Shape::Path { closed: false, .. } => 0,
            Shape::Circle(Point { y: 0, x }, ..) => x,
            Shape::Circle(.., radius) => radius,
            Shape::Path { points, closed: true } => points.len(),
        }
    };
    let size_of = |shape: Term<HNil, Shape>| run(&size, hlist![run(&shape, hlist![])?]);
    assert_eq!(size_of(term!(Shape::Empty)), Ok(0));
    assert_eq!(
        size_of(term!(Shape::Circle(Point { x: 4, y: 0 }, 9))),
        Ok(4)
    );
    assert_eq!(
        size_of(term!(Shape::Circle(Point { x: 4, y: 1 }, 9))),
        Ok(9)
    );
    let path = term!(Shape::Path {
        closed: true,
        points: vec![Point { x: 0, y: 0 }; 3]
    });
    assert_eq!(size_of(path), Ok(3));
}

#[test]
fn patterns_see_through_pointers() {
    use Formula::*;
    let value = term! { [] =>
        fn value(formula: Formula<f64>) -> f64 {
            match formula {
                Number(n) => n,
                Negate(Negate(inner)) => value(inner),
                Negate(inner @ (Number(_) | Sum(..))) => -value(inner),
                Sum(a, b) => value(a) + value(b),
            }
        }
        value(Sum(Negate(Negate(Number(2.0))), Negate(Box::new(Number(0.5)))))
    };
    assert_eq!(run(&value, hlist![]), Ok(1.5));
}

#[test]
fn generic_rust_builds_terms_over_generic_types() {
    fn last<T: Type>() -> Term<HList![List<T>], T> {
        term! { [list: List<T>] =>
            let mut rest = list;
            while let Some(tail) = rest.tail { rest = tail; }
            rest.head
        }
    }
    let list = term! { [] => List { head: "a", tail: Some(List { head: "b", tail: None }) } };
    assert_eq!(
        run(&last(), hlist![run(&list, hlist![]).unwrap()]),
        Ok("b".to_string())
    );
}

#[test]
fn fields_are_computed_in_the_order_written() {
    let term = term! { [] =>
        let count = Ref::new(0);
        let next = || { count.set(count.get() + 1); count.get() };
        let x = 10;
        (Point { y: next(), x: next() + x }, Point { y: next(), ..Point { x: next(), y: x } })
    };
    assert_eq!(
        run(&term, hlist![]),
        Ok((Point { x: 12, y: 1 }, Point { x: 4, y: 3 }))
    );
}

#[test]
fn a_struct_can_be_wider_than_a_tuple() {
    macro_rules! wide {
        ($($field:ident)*) => {{
            #[derive(Clone, Type)]
            struct Wide { $($field: i64),* }
            term! { [] => let Wide { n, a, .. } = Wide { n: 1, ..Wide { $($field: 5),* } }; (a, n) }
        }};
    }
    assert_eq!(
        run(&wide!(a b c d e f g h i j k l m n), hlist![]),
        Ok((5, 1))
    );
}

type Spot = Point;

impl Point {
    fn swap() -> Term<HList![Self], Self> {
        term! { [p: Self] =>
            let crate::data::Point { y, x } = p;
            Spot { x: y, ..Self { x, y: x } }
        }
    }
}

#[test]
fn types_go_by_any_rust_name() {
    assert_eq!(
        run(&Point::swap(), hlist![Point { x: 1, y: 2 }]),
        Ok(Point { x: 2, y: 1 })
    );
}

#[test]
fn places_reach_into_structs_and_vectors() {
    let term = term! { [p: Point] =>
        let mut all = (vec![p], "a");
        all.0.push(p);
        all.0[1].y += 5;
        all.0[0] = Point { x: 0, ..p };
        all.1.push_str("b");
        all.1 += "c";
        all
    };
    let expected = (
        vec![Point { x: 0, y: 2 }, Point { x: 1, y: 7 }],
        "abc".to_string(),
    );
    assert_eq!(run(&term, hlist![Point { x: 1, y: 2 }]), Ok(expected));
}

#[test]
fn a_closure_learns_its_parameters_from_where_it_stands() {
    let term = term! { [p: Point] =>
        fn twice(f: fn(Point) -> i64, p: Point) -> i64 { f(p) * 2 }
        let height: fn(Point) -> i64 = |q| q.y;
        twice(|q| q.x, p) + height(p)
    };
    assert_eq!(run(&term, hlist![Point { x: 10, y: 1 }]), Ok(21));
    let returned: Term<HNil, Fun<(Point,), i64>> = term!(|q| q.x);
    assert_eq!(
        returned
            .eval(hlist![])
            .unwrap()
            .call((Point { x: 3, y: 0 },)),
        Ok(3)
    );
}

#[test]
fn alternatives_bind_in_any_order_and_retry_a_guard() {
    let term = term! { [a: i64, b: i64] =>
        match (a, b, "s") { (x, y, "s") | (y, x, _) if x > y => x - y, (.., _) => 0 }
    };
    let outcomes = [(5, 2), (2, 9), (3, 3)].map(|(a, b)| run(&term, hlist![a, b]).unwrap());
    assert_eq!(outcomes, [3, 7, 0]);
}

#[test]
fn ranges_and_constants_cover_the_integers() {
    let term = term! { [n: i64] =>
        fn class(n: i64) -> i64 { match n { i64::MIN..0 => -1, 0..TEN => 0, TEN => DOUBLE, 11.. => 1 } }
        const DOUBLE: i64 = twice(TEN);
        const TEN: i64 = 10;
        fn twice(n: i64) -> i64 { i64::wrapping_mul(n, 2) }
        class(n)
    };
    assert_eq!(
        [-1, 9, 10, 11].map(|n| run(&term, hlist![n]).unwrap()),
        [-1, 0, 20, 1]
    );
}

#[test]
fn a_match_can_say_that_it_may_miss() {
    let term =
        term! { [shape: Shape] => match shape { Shape::Circle(_, r) => r, _ => unreachable!() } };
    assert_eq!(
        run(&term, hlist![Shape::Empty]).unwrap_err().kind(),
        FaultKind::Match
    );
}

#[test]
fn a_wildcard_in_one_column_excuses_the_variants_of_that_column_alone() {
    #[derive(Clone, Type)]
    enum Light {
        Red,
        Green,
    }
    let term = term! { [light: Light, shape: Shape] =>
        match (light, shape) { (Light::Red, Shape::Empty) => 0, (Light::Red, _) => 1, (Light::Green, _) => 2 }
    };
    assert_eq!(run(&term, hlist![Light::Green, Shape::Empty]), Ok(2));
}

#[test]
fn a_type_without_values_needs_no_arms() {
    #[derive(Clone, Type)]
    enum Never {}
    let term = term! { [it: Either<i64, Never>] => match it { Left(n) => n, Right(never) => match never {} } };
    assert_eq!(run(&term, hlist![Left::<i64, Never>(4)]), Ok(4));
}
