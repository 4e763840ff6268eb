//! What the optimiser must not do.

use crate::examples::{leaves_alone, load, optimises};
use welltyped::Backend;
use welltyped::prelude::*;

#[test]
fn faults_stay() {
    leaves_alone(&[
        "1 + 1 / 0",
        "i64::MAX + 1",
        "a + 1 - 1",
        "-(-a)",
        "a / a",
        "a / -1; b",
        "a << 64; b",
        "items[a]; b",
        r#"number("x"); b"#,
        "vec![a, b][2]",
        "None::<i64>.unwrap()",
    ]);
    optimises(&[
        ("a / b * 0", "a / b; 0"),
        ("let unused = a * b; 1", "a * b; 1"),
        ("(a + b, 1).1", "a + b; 1"),
    ]);
}

#[test]
fn floats_keep_nan_and_the_sign_of_zero() {
    leaves_alone(&[
        "x + 0.0", "0.0 - x", "x - -0.0", "x * 0.0", "x - x", "x / x", "x == x",
    ]);
    leaves_alone(&["x + 1.0 + 2.0", "!(x < y)", "(x.min(y), y.min(x))"]);
    optimises(&[(
        "if on { 0.0 } else { 0.0 * -1.0 }",
        "if on { 0.0 } else { -0.0 }",
    )]);
}

#[test]
fn guarded_work_stays_behind_its_guard() {
    leaves_alone(&[
        "(b != 0 && a / b > 1) || (b > 5 && a / b < 0)",
        "if on { x * y + 1.0 } else { x * y - 1.0 }",
        "for i in 0..b { log(a / b); }",
        "let q = a / b; if on { q } else { 0 }",
    ]);
}

#[test]
fn effects_keep_their_number_and_order() {
    leaves_alone(&[
        "log(a) + log(a)",
        "log(1); log(1); 0",
        "let first = log(1); log(2) - first",
        "let q = a / b; log(1); q",
        "let cell = Ref::new(a); let old = cell.get(); cell.set(b); old + cell.get()",
        "(Ref::new(1), Ref::new(1))",
    ]);
    optimises(&[
        (
            "(|p: i64, q: i64| q - p)(log(1), log(2))",
            "let p = log(1); log(2) - p",
        ),
        ("(|p: i64| 0)(log(1))", "log(1); 0"),
    ]);
}

#[test]
fn variables_are_read_when_the_program_says() {
    leaves_alone(&[
        "let mut n = a; let old = n; n += 1; old * n",
        "let mut n = a; let square = n * n; n = b; square + n * n",
        "let mut n = 0; let mut sum = 0; while n < a { sum += n; n += 1; } sum",
        "let mut n = a; let first = n; for i in 0..b { log(first); n += 1; } n",
        "let mut n = 1; if on { n = 2; } n",
    ]);
    optimises(&[(
        "let mut n = a; let get = || n; n += 1; get() - n",
        "let mut n = a; let t1 = n; n += 1; t1 - n",
    )]);
}

#[test]
fn what_may_not_end_stays() {
    leaves_alone(&[
        "while true {} a",
        "fn forever(n: i64) -> i64 { forever(n) } forever(1); a",
        "fn fib(n: i64) -> i64 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } } fib(80)",
    ]);
}

#[test]
fn nothing_huge_is_folded() {
    leaves_alone(&["vec![0; 1000000000000]", "vec![0; 1000]"]);
    let doubling = format!("let s = \"ab\"; {} s", "let s = s + s; ".repeat(60));
    assert!(load(&doubling).optimise().to_string().len() < 5_000);
}

#[test]
fn no_second_reference_outlives_its_expression() {
    leaves_alone(&[
        "let mut grid = vec![items; 3]; grid[a][a + b] = grid[a][a + b] + 1; grid",
        "let mut grid = vec![items; 3]; let n = { let row = grid[a]; row[0] + row[1] }; grid[a].push(n); grid[a].push(n); grid",
    ]);
    optimises(&[
        (
            "fn ends(v: Vec<i64>) -> i64 { v[0] + v[v.len() - 1] } let mut v = items; v.push(ends(v)); v",
            "let mut v = items; v.push(v[0] + v[v.len() - 1]); v",
        ),
        (
            "let (mut v, n) = (vec![0; a], log(1)); v.push(n); v.push(n); v",
            "let mut v = vec![0; a]; let n = log(1); v.push(n); v.push(n); v",
        ),
    ]);
}

fn run(text: &str, backend: Backend, limits: Limits) -> Result<i64, Fault> {
    let term = Loader::new().load::<i64>(text).unwrap();
    term.compile(backend)?.with_limits(limits).call(hlist![])
}

#[test]
fn updates_stay_in_place() {
    // Copying costs fuel, and a copy at each turn would cost a hundred times this much.
    let text = "fn ends(row: Vec<i64>) -> i64 { row[0] + row[row.len() - 1] }
        let mut grid = vec![vec![1; 10000]];
        for i in 1..1000 { let n = ends(grid[0]); grid[0][i] = n; grid[0][i + 1] = n + grid[0][i]; }
        grid[0][1000]";
    assert_eq!(
        run(text, Evaluator.into(), Limits::default().fuel(10_000)),
        Ok(4)
    );
}

#[test]
fn a_self_tail_call_stays_one() {
    let text = "fn step(n: i64) -> Option<i64> { if n > 0 { Some(n - 1) } else { None } }
        fn count(f: fn(i64) -> i64, n: i64, sum: i64) -> i64 {
            match step(n) { Some(m) => { let next = f(sum); count(f, m, next) } None => sum }
        }
        fn idle(n: i64) { if n > 0 { idle(n - 1) } }
        idle(1000);
        count(|sum| sum + 2, 1000, 0)";
    assert_eq!(
        run(text, Evaluator.into(), Limits::default().depth(5)),
        Ok(2000)
    );
}

#[test]
fn a_fault_keeps_its_location() {
    let text = "fn ratio(p: i64, q: i64) -> i64 {\n    p / q\n}\nlet zero = 0;\n1 + ratio(7, zero)";
    let fault = run(text, Evaluator.into(), Limits::default()).unwrap_err();
    assert_eq!(fault.location().unwrap().line_and_column().0, 2);
}

#[test]
fn a_fault_without_a_location_keeps_the_one_around_it() {
    let (inner, outer) = (welltyped::Location::caller(), welltyped::Location::caller());
    let divide = build::lambda(
        (pat::bind("n"),),
        build::lit(1) / Term::var::<welltyped::typenum::U0>(),
    );
    let call: Term<HNil, i64> = build::call(divide, (build::lit(0),)).at(inner.clone());
    let fault = (call + 1).at(outer).optimise().eval(hlist![]).unwrap_err();
    assert_eq!(fault.location().unwrap().to_string(), inner.to_string());
}

#[test]
fn only_an_optimising_back_end_calls_a_pure_function_early() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let counted = host::function("counted").pure(|| CALLS.fetch_add(1, Relaxed) as i64);
    let term: Term<HNil, i64> = counted.apply(());
    term.compile(Backend::from(Evaluator).unoptimised())
        .unwrap();
    assert_eq!(CALLS.load(Relaxed), 0);
    term.compile(Evaluator).unwrap();
    assert_eq!(CALLS.load(Relaxed), 1);
}
