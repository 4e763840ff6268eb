//! What errors look like.

use std::fmt::Write;

use insta::assert_snapshot;
use welltyped::prelude::*;

use crate::shop::{loader, order};

/// The report of each program, which must be rejected or must fault.
fn reports(programs: &[&str]) -> String {
    let mut all = String::new();
    for program in programs {
        let limits = Limits::default().fuel(1000);
        let run = |term: Term<_, f64>| Ok(term.eval_with(hlist![order()], &limits)?);
        let outcome: Result<f64, Diagnostic> = loader().load(program).and_then(run);
        writeln!(all, "{}\n", outcome.expect_err(program)).unwrap();
    }
    all
}

#[test]
fn names() {
    let shown = reports(&[
        "let width = 1.0;\nwidht + 1.0",
        "basket.total",
        "discuont(1.0, 5)",
        "sqrt(2.0)",
        "f64::PI",
        "let t = Gold; 1.0",
        "let t = Tier::Glod; 1.0",
        "let t = Tier::Silver; 1.0",
        "let t = Teir::Gold; 1.0",
        "let n: usize = 1; 1.0",
        "let o: Ordre = order; 1.0",
        "let b = True; 1.0",
        "let base = 2.0;\nfn f() -> f64 { base }\nf()",
        "fn f() {}\nfn f() {}\n1.0",
        "const A: f64 = B;\nconst B: f64 = A;\nA",
    ]);
    assert_snapshot!(shown);
}

#[test]
fn fields_and_methods() {
    let shown = reports(&[
        "order.totl",
        "order.price",
        "order.total()",
        "order.items.len",
        "order.items.lenght()",
        "order.items.iter()",
        "order.coupon.len()",
        "order.len().sqrt()",
        "order.total.max(0)",
        "order.total.max()",
        "(1.0, 2.0).2",
        "let p = Point { x: 1 }; 1.0",
        "let p = Point { x: 1, z: 2 }; 1.0",
    ]);
    assert_snapshot!(shown);
}

#[test]
fn types() {
    let shown = reports(&[
        "order.total > 100.0",
        "order.total * 2",
        "if order.total > 100 { 1.0 } else { 0.0 }",
        "if order.coupon == \"SPRING\" { 1.0 } else { 0.0 }",
        "let label = \"items: \" + order.len(); 1.0",
        "let x = if true {\n    1\n} else {\n    false\n};\n1.0",
        "if order.total > 9.0 { 1.0 }",
        "if order.total = 9.0 { 1.0 } else { 0.0 }",
        "let p: (i64, Option<bool>) = (1, Some(2)); 1.0",
        "fn f(x: f64) -> f64 {\n    x * 2.0;\n}\nf(1.0)",
        "fn f(x: f64) { x }\n1.0",
        "discount(order.total)",
        "discount(order.total, 0.5)",
        "let s = describe(1.5); 1.0",
        "order.total(1)",
        "let f = |x| x(x); 1.0",
        "let f = |a, b| a + b; 1.0",
        "let x = 1.0; x += 1.0; x",
        "order.total = 0.0; 1.0",
        "let mut n = 0.0; let f = || n += 1.0; n",
        "",
    ]);
    assert_snapshot!(shown);
}

#[test]
fn patterns() {
    let shown = reports(&[
        "match order.tier { Tier::Gold => 1.0 }",
        "match (order.tier, order.coupon) {\n    (Tier::Gold, _) => 1.0,\n    (_, None) => 0.0,\n}",
        "match order { Order { tier: Tier::Basic, .. } => 0.0 }",
        "match order.total { t if t > 0.0 => t }",
        "match order.tier { Gold => 1.0, _ => 0.0 }",
        "match order.coupon { Some(1) => 1.0, _ => 0.0 }",
        "let Some(code) = order.coupon; 1.0",
        "let Point { x } = Point::ORIGIN; 1.0",
        "match Some(1.0) { Some(x) | None => x }",
    ]);
    assert_snapshot!(shown);
}

#[test]
fn syntax() {
    let shown = reports(&[
        "let x = 1.0\nx",
        "(1.0 + 2.0",
        "if order.coupon == Some(“SPRING”) { 1.0 } else { 0.0 }",
        "return 1.0;",
    ]);
    assert_snapshot!(shown);
    let latin1 = loader().load_any(b"let x = 1;\r\n\"caf\xe9\"").unwrap_err();
    assert_snapshot!("encoding", latin1);
}

#[test]
fn faults() {
    let shown = reports(&[
        "fn share(n: i64) -> i64 {\n    100 / n\n}\nshare(0) as f64",
        "let größe = \"日本\";\tlet item = order.items[2]; 1.0",
        "let mut n = i64::MAX;\nn += 1;\n1.0",
        "order.coupon\n    .unwrap()\n    .len() as f64",
        "parse_int(\"ten\") as f64",
        "while true {}\n1.0",
    ]);
    assert_snapshot!(shown);
}

#[test]
fn columns_count_characters() {
    let error = Loader::new().load_any("\t\"日本é\" + 1").unwrap_err();
    assert_eq!(error.location().unwrap().line_and_column(), (1, 8));
    assert!(error.to_string().contains("<text>:1:8\n"));
}

#[test]
fn colour_is_given_only_on_request() {
    let error = Loader::new().load_any("\"\x1b[31m\" + 1").unwrap_err();
    assert!(!error.to_string().contains('\x1b'));
    assert!(error.to_coloured_string().contains('\x1b'));
}
