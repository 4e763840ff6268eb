//! Using a value copies it, however a back end avoids the copy.

use welltyped::{Backend, HList, hlist};
use welltyped_tests::backends::program;

/// Each runs with `n = 1`.
#[rustfmt::skip]
const PROGRAMS: &[(&str, &str)] = &[
    // A name keeps the value that it was given.
    ("let mut x = n; let y = x; x += 1; (x, y)", "(2, 1)"),
    ("let mut p = (n, \"a\"); let (a, b) = p; p = (5, b + \"b\"); (a, b, p)", "(1, \"a\", (5, \"ab\"))"),
    ("let mut o = Some(n); match o { Some(a) => { o = Some(7); a } None => 0 }", "1"),
    ("let mut x = n; let f = move || x; x = 5; (f(), x)", "(1, 5)"),
    ("let mut x = n; { move fn f() -> i64 { x } x = 5; (f(), x) }", "(1, 5)"),
    ("let mut v = vec![n]; let w = v; v[0] = 2; v.push(3); (v, w)", "([2, 3], [1])"),
    // An operand is read before the operands after it run.
    ("let mut x = n; x + { x = 10; x } + x", "21"),
    ("let mut s = n.to_string(); (s, { s += \"b\"; s })", "(\"1\", \"1b\")"),
    ("let mut f = move |x: i64| x + n; f({ f = |x| x * 100; 2 }) + f(2)", "203"),
    ("let mut x = n; let mut v = vec![0, 0]; v[{ x = 5; 1 }] = x; (v, x)", "([0, 1], 5)"),
    ("let mut x = n; x += { x = 10; 5 }; x", "15"),
    // A loop runs over what its head gave.
    ("let mut end = n + 2; let mut turns = 0; for _ in 0..end { end -= 1; turns += 1; } turns", "3"),
    ("let mut v = vec![n, 2]; for x in v { v[1] = 9; v.push(x); } v", "[1, 9, 1, 2]"),
    // The parts of a new value are all read before any is written.
    ("let mut p = (n, 2); p = (p.1, p.0); p", "(2, 1)"),
    ("let mut p = (n, 2); p = (p.1, p.0 + p.1); p", "(2, 3)"),
    ("let mut p = (n.to_string(), \"b\"); p = (p.1, p.0); p", "(\"b\", \"1\")"),
    ("fn f(i: i64, a: i64, b: i64) -> i64 { if i == 0 { a } else { f(i - 1, b, a + b) } } f(9, n, n)", "55"),
    ("fn f(i: i64, a: String, b: String) -> String { if i == 0 { a + b } else { f(i - 1, b, a) } } f(n, \"a\", \"b\")", "\"ba\""),
    // One value in two places.
    ("let mut s = n.to_string(); s += s; s += s; s", "\"1111\""),
    ("let mut v = vec![vec![n]]; v.push(v[0]); v[1][0] = 2; v", "[[1], [2]]"),
    ("let mut p = { let s = n.to_string(); (s, s) }; p.0 += \"a\"; p", "(\"1a\", \"1\")"),
    ("let a = { let x = n + 1; (x, x) }.1; (a, n * 5, n * 7)", "(2, 5, 7)"),
    ("let a = { let s = n.to_string(); (s, s) }.1; (a, (n * 5).to_string())", "(\"1\", \"5\")"),
];

fn a_copy_is_unchanged_by_assignment(backend: Backend) {
    for (text, printed) in PROGRAMS {
        let text = format!("let result = {{ {text} }}; (result,).to_string()");
        let found = program::<HList![i64], String>(backend, &["n"], &text).call(hlist![1]);
        assert_eq!(found, Ok(format!("({printed},)")), "{text}");
    }
}

welltyped_tests::on_each_backend!(a_copy_is_unchanged_by_assignment);
