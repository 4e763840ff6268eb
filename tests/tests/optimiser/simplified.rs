//! What the optimiser does.

use crate::examples::optimises;

#[test]
fn constants_fold() {
    optimises(&[
        ("1 + 2 * 3 + a", "7 + a"),
        ("let n = 4; let m = n * n; a + m", "a + 16"),
        ("(2.0 * 8.0).sqrt() * x", "4.0 * x"),
        (r#"("ab" + "c").len() + a"#, "3 + a"),
        ("twice(21) + number(\"5\")", "47"),
        ("6.checked_mul(7)", "Some(42)"),
        ("(1, 2) < (1, 3) && on", "on"),
        ("let mut n = 1; n += 2; n *= 5; n + a", "15 + a"),
        ("|n: i64| n + 2 * 3", "|n: i64| n + 6"),
    ]);
}

#[test]
fn identities_apply() {
    optimises(&[
        ("(a + 0) * 1 - 0 + 0 * b", "a"),
        ("(a - a, a ^ a, a & a, a <= a)", "(0, 0, a, true)"),
        (
            "(x * 1.0, x / 1.0, x - 0.0, x + -0.0, -(-x))",
            "(x, x, x, x, x)",
        ),
        ("!!on == true", "on"),
        ("if a < b { true } else { false }", "a < b"),
        ("if on { false } else { true }", "!on"),
        ("if on { a } else { a }", "a"),
        (
            "if on { if on { a } else { 1 } } else { b }",
            "if on { a } else { b }",
        ),
    ]);
}

#[test]
fn known_values_are_taken_apart() {
    optimises(&[
        ("if 1 < 2 { a } else { log(b) }", "a"),
        ("let pair = (a, x); pair.1", "x"),
        ("let (p, (q, _)) = (a, (b, x)); p - q", "a - b"),
        ("match Some(a) { None => 0, Some(n) => n + 1 }", "a + 1"),
        ("match (1, a) { (0, _) => 0, (1 | 2, n) => n, _ => b }", "a"),
        (
            "match Some(a) { Some(n) if n > 0 => n, _ => b }",
            "if a > 0 { a } else { b }",
        ),
        (r#"match "b" { "a" => a, "b" => b, _ => 0 }"#, "b"),
        ("vec![a, b][1] + vec![x].len()", "b + 1"),
        ("Some(a).unwrap_or(b) + None.unwrap_or(b)", "a + b"),
    ]);
}

#[test]
fn functions_are_inlined() {
    optimises(&[
        ("fn square(n: i64) -> i64 { n * n } square(a) + square(3)", "a * a + 9"),
        ("(|n: i64| n * n)(a + b)", "let n = a + b; n * n"),
        ("let add = |m: i64| |n: i64| m + n; let (f, g) = (add(a), add(2)); f(1) * g(b)", "(a + 1) * (2 + b)"),
        (
            "fn twice_over(f: fn(i64) -> i64, n: i64) -> i64 { f(f(n)) } twice_over(|n| n * b, a)",
            "a * b * b",
        ),
        (
            "fn compose(f: fn(f64) -> f64, g: fn(f64) -> f64) -> fn(f64) -> f64 { |v| g(f(v)) }
             compose(|v| v + y, |v| v.sin())(x)",
            "(x + y).sin()",
        ),
        (
            "fn total(v: Vec<i64>, f: fn(i64) -> i64) -> i64 { let mut sum = 0; for n in v { sum += f(n); } sum }
             total(items, |n| n * a)",
            "let mut sum = 0; for n in items { sum += n * a; } sum",
        ),
    ]);
}

#[test]
fn a_recursive_function_gets_a_copy_for_a_closure() {
    optimises(&[(
        "fn repeat(f: fn(i64) -> i64, n: i64, v: i64) -> i64 { if n == 0 { v } else { repeat(f, n - 1, f(v)) } }
         repeat(|v| v * 3, a, b)",
        "fn repeat(n: i64, v: i64) -> i64 { if n == 0 { v } else { repeat(n - 1, v * 3) } } repeat(a, b)",
    )]);
}

#[test]
fn dead_code_goes() {
    optimises(&[
        ("let unused = x * y; let half = a / 2; twice(b); a", "a"),
        (
            "fn f(n: i64) -> i64 { g(n) } fn g(n: i64) -> i64 { f(n) } a",
            "a",
        ),
        ("let f = || log(a); b", "b"),
        ("let mut unread = a; if on { unread = b; } x", "x"),
        ("while false { log(a); } for i in 3..3 { log(i); } b", "b"),
        ("let pair = (log(a), x * y); b", "log(a); b"),
    ]);
}

#[test]
fn common_subexpressions_are_shared() {
    optimises(&[
        ("(a + b) * (b + a)", "let t1 = a + b; t1 * t1"),
        (
            "let area = x * y; area + x * y",
            "let area = x * y; area + area",
        ),
        ("twice(a) - twice(a) * b", "let t1 = twice(a); t1 - t1 * b"),
        (
            "if a / b > 0 { a / b } else { 0 }",
            "let t1 = a / b; if t1 > 0 { t1 } else { 0 }",
        ),
        (
            "on || x + y * y < 1.0 || x - y * y < 1.0",
            "let t1 = y * y; on || x + t1 < 1.0 || x - t1 < 1.0",
        ),
    ]);
}

#[test]
fn three_circles_share_a_square() {
    optimises(&[(
        "let circle = |r: f64, x: f64, y: f64| x * x + y * y <= r * r;
         circle(28.0, x + 56.0, y) || circle(28.0, x, y) || circle(28.0, x - 56.0, y)",
        "let x_1 = x + 56.0; let t1 = y * y; x_1 * x_1 + t1 <= 784.0 || x * x + t1 <= 784.0 \
         || { let x = x - 56.0; x * x + t1 <= 784.0 }",
    )]);
}
