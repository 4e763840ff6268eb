//! The host's types, functions and constants, used from text.

use std::error::Error;
use std::num::ParseIntError;

use welltyped::prelude::*;
use welltyped::{Environment, SomeProgram, SomeValue};

use crate::shop::{List, Order, Point, loader, order};

#[track_caller]
fn gives(text: &str, expected: &str) {
    let term = loader().load_any(text).unwrap();
    let program = SomeProgram::new(&<HList![Order]>::scope(), &term, Evaluator).unwrap();
    assert_eq!(
        format!("{:?}", program.call(&[SomeValue::new(order())]).unwrap()),
        expected
    );
}

#[track_caller]
fn rejects(text: &str, message: &str) {
    assert_eq!(loader().load_any(text).unwrap_err().message(), message);
}

#[test]
fn fields_functions_and_constants() {
    gives("discount(order.total, 50) * (1.0 + VAT)", "75.0");
    gives(
        "(order.len(), order.items.len(), order.items[1].len())",
        "(2, 2, 3)",
    );
    gives("fn large() -> bool { order.total > 100.0 } large()", "true");
    gives("let f = discount; f(10.0, rate)", "9.7");
    gives(
        "Secret::new(4).reveal() + Secret::reveal(Secret::new(1))",
        "5",
    );
    gives("twice(|n| n * rate, 2)", "18");
}

#[test]
fn variables_shadow_the_host() {
    gives(
        "let rate = 1; let discount = |n| n + rate; discount(1)",
        "2",
    );
}

#[test]
fn overloads_are_chosen_by_their_arguments() {
    gives("(describe(1), describe(true))", r#"("integer", "truth")"#);
    gives("let f = |x| describe(x); f(false)", r#""truth""#);
    rejects("describe(1.5)", "`describe` cannot take `(f64)`");
    rejects(
        "|x| describe(x)",
        "cannot infer the type that `describe` is used on",
    );
}

#[test]
fn newtypes_have_only_their_own_operators() {
    gives(
        "let mut m = 2.0 * Metres(1.5); m += -Metres(1.0); (m / Seconds(4.0), m.0)",
        "(0.5, 2.0)",
    );
    gives("let scale = |x| 2.0 * x; scale(Metres(1.0))", "Metres(2.0)");
    rejects(
        "Metres(1.0) + Seconds(1.0)",
        "cannot add `Seconds` to `Metres`",
    );
    rejects(
        "let mut m = Metres(1.0); m /= Seconds(1.0);",
        "expected `Metres`, found `f64`",
    );
}

#[test]
fn a_host_operator_hides_the_built_in_one() {
    gives(
        "(Seconds(1.0) == Seconds(1.1), Metres(1.0) == Metres(1.1))",
        "(true, false)",
    );
    gives(
        "let same = |a, b| a == b; same(Seconds(1.0), Seconds(1.1))",
        "true",
    );
    gives("let unused = |a, b| a == b; None == None", "true");
}

#[test]
fn structs_are_built_in_the_order_written() {
    gives(
        "let mut n = 0; Point { y: { n += 1; n }, x: { n += 1; n } }",
        "Point { x: 2, y: 1 }",
    );
    gives(
        "let y = 5; Point { y, ..Point::ORIGIN }",
        "Point { x: 0, y: 5 }",
    );
    gives(
        "let mut p = Point::ORIGIN; Point { x: { p.y = 7; 1 }, ..{ p.y += 1; p } }",
        "Point { x: 1, y: 8 }",
    );
    gives(
        "let mut o = order; o.items.push(\"cup\"); (o.len(), order.len())",
        "(3, 2)",
    );
    gives(
        "(Metres { 0: 1.0 }, Nothing, Shape::Dot {})",
        "(Metres(1.0), Nothing, Dot)",
    );
    rejects("Point { x: 1, x: 2 }", "the field `x` is given twice");
    rejects("Point(1, 2)", "`Point` has named fields");
    rejects(
        "Shape::Rectangle { width: 1.0, ..Shape::Dot }",
        "only a struct can take fields from `..`",
    );
}

#[test]
fn structs_and_enums_are_matched() {
    let width = "fn width(s: Shape) -> f64 { match s {
        Shape::Dot => 0.0,
        Shape::Circle(r) => 2.0 * r,
        Shape::Rectangle { width, height } | Shape::Frame { width, height } => width + height / 10.0,
    } }";
    gives(
        &format!("{width} width(Shape::Rectangle {{ width: 1.0, height: 2.0 }})"),
        "1.2",
    );
    gives(
        &format!("{width} width(Shape::Frame {{ width: 1.0, height: 2.0 }})"),
        "1.2",
    );
    gives(
        "let Order { total, tier: t, .. } = order; let Nothing = Nothing; (total, t)",
        "(120.0, Gold)",
    );
    gives(
        "match (Point { x: 0, y: 1 }) { Point::ORIGIN => 0, Point { y, x: _ } => y }",
        "1",
    );
    gives("match 0.25 { VAT => true, _ => false }", "true");
}

#[test]
fn the_instance_of_a_generic_type_is_inferred() {
    gives("List::Cons(true, List::Nil)", "Cons(true, Nil)");
    gives(
        "let empty = List::Nil; List::Cons(1, empty)",
        "Cons(1, Nil)",
    );
    gives(
        "fn sum(l: List<i64>) -> i64 { match l { List::Nil => 0, List::Cons(n, rest) => n + sum(rest) } }
         sum(List::Cons(1, List::Cons(2, List::<i64>::Nil)))",
        "3",
    );
    let empty = loader().load::<List<bool>>("List::Nil").unwrap();
    assert_eq!(empty.eval(hlist![order()]), Ok(List::Nil));
    rejects(
        "List::Nil",
        "cannot infer the type that `List::Nil` is used on",
    );
    rejects(
        "let l: List<f64> = List::Nil;",
        "the host has no `List` with these type arguments",
    );
}

#[test]
fn an_opaque_type_shows_nothing() {
    rejects("Secret::new(1).0", "`Secret` has no field `0`");
    rejects(
        "Secret::new(1) == Secret::new(1)",
        "`==` cannot compare values of the type `Secret`",
    );
}

#[test]
fn the_requested_type_can_be_named() {
    let term = Loader::new()
        .load::<Option<Point>>("Some(Point { x: 1, y: 2 })")
        .unwrap();
    assert_eq!(term.eval(hlist![]), Ok(Some(Point { x: 1, y: 2 })));
}

#[test]
fn a_host_error_keeps_its_cause_and_position() {
    let term = loader().load::<i64>("1 +\n  parse_int(\"x\")").unwrap();
    let diagnostic = Diagnostic::from(term.eval(hlist![order()]).unwrap_err());
    assert_eq!(diagnostic.kind(), DiagnosticKind::Fault(FaultKind::Host));
    assert_eq!(diagnostic.location().unwrap().to_string(), "rule.wt:2:3");
    assert!(diagnostic.source().unwrap().is::<ParseIntError>());
}

#[test]
fn a_host_method_hides_a_newer_built_in_but_competes_with_an_original_one() {
    let library = Library::new()
        .with_fn(host::method("repeat").pure(|n: i64, times: i64| n * times))
        .with_fn(host::method("first").pure(|v: Vec<i64>| v[0]))
        .with_fn(host::method("trim").pure(|n: i64| n % 10));
    let loader = Loader::new().library(library);
    let gives = |text: &str| loader.load::<i64>(text).unwrap().eval(hlist![]).unwrap();

    // Only the host's methods tell the types of these parameters.
    assert_eq!(gives("let unused = |x| x.repeat(2); 3.repeat(2)"), 6);
    assert_eq!(gives("let unused = |v| v.first(); vec![4].first()"), 4);
    assert_eq!(
        gives("let mut v = vec![]; let f = || v.first(); v.push(1); 5"),
        5
    );

    assert_eq!(
        gives("let f = |x| x.trim(); f(\" a \").len() + 12.trim()"),
        3
    );
    let ambiguous = loader.load_any("|x| x.trim()").unwrap_err();
    assert_eq!(
        ambiguous.message(),
        "cannot infer the type that `trim` is used on"
    );
}
