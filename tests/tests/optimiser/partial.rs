//! The partial evaluator.

use crate::examples::{check, check_unchanged};
use welltyped::SomeTerm;
use welltyped::prelude::*;

const POWER: &str =
    "fn power(v: f64, n: i64) -> f64 { if n == 0 { 1.0 } else { v * power(v, n - 1) } }";
const FIB: &str = "fn fib(n: i64) -> i64 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }";

#[test]
fn inputs_are_fixed_by_position() {
    let term = term! { [n: i64, x: f64, negate: bool] =>
        let mut power = 1.0;
        for _ in 0..n { power *= x; }
        if negate { -power } else { power }
    };
    let cube: Term<HList![f64], f64> = term.specialise(hlist![Known(3), Varying, Known(false)]);
    assert_eq!(cube.display().names(["x"]).to_string(), "x * x * x");
    let constant = term.specialise(hlist![Known(3), Known(2.0), Known(true)]);
    assert_eq!(constant.to_string(), "-8.0");
    let open = term.specialise(hlist![Varying, Known(2.0), Varying]);
    assert_eq!(open.eval(hlist![4, true]), Ok(-16.0));
}

#[test]
fn recursion_unfolds() {
    check(
        SomeTerm::partial_eval,
        &[
            (&format!("{POWER} power(x, 3)"), "x * (x * x)"),
            (&format!("{POWER} |z: f64| power(z, 2)"), "|z: f64| z * z"),
            (&format!("{FIB} fib(15) + a"), "610 + a"),
            (
                "fn even(n: i64) -> bool { n == 0 || odd(n - 1) } fn odd(n: i64) -> bool { n != 0 && even(n - 1) } even(9)",
                "false",
            ),
            (
                "fn find(v: Vec<i64>, i: i64, n: i64) -> i64 { if i == v.len() { -1 } else if v[i] == n { i } else { find(v, i + 1, n) } }
                 find(vec![7, 9], 0, a)",
                "if 7 == a { 0 } else if 9 == a { 1 } else { -1 }",
            ),
            (
                &format!("{POWER} power(2.0, a)"),
                "fn power(n: i64) -> f64 { if n == 0 { 1.0 } else { 2.0 * power(n - 1) } } power(a)",
            ),
        ],
    );
}

#[test]
fn loops_unroll() {
    check(
        SomeTerm::partial_eval,
        &[
            (
                "let mut sum = 0; for i in 1..=100 { sum += i; } sum",
                "5050",
            ),
            (
                "let mut v = 0.0; for c in vec![2.0, 3.0, y] { v = v * x + c; } v",
                "((0.0 * x + 2.0) * x + 3.0) * x + y",
            ),
            (
                "let mut n = 27; let mut steps = 0; while n != 1 { n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 }; steps += 1; } steps",
                "111",
            ),
            (
                "let mut v = vec![0]; for i in 1..4 { v.push(i * i); } v[0] = 5; v",
                "vec![5, 1, 4, 9]",
            ),
            ("for i in i64::MAX..=i64::MAX { log(i); }", "log(i64::MAX);"),
        ],
    );
}

#[test]
fn effects_and_faults_stay_in_place() {
    check(
        SomeTerm::partial_eval,
        &[
            (
                "for i in 0..3 { log(6 / (2 - i)); } a",
                "log(3); log(6); log(6 / 0); a",
            ),
            (
                "let cell = Ref::new(1 + 1); cell.get()",
                "Ref::new(2).get()",
            ),
            (
                "if on { 1 + 1 / 0 } else { 2 + 2 }",
                "if on { 1 + 1 / 0 } else { 4 }",
            ),
        ],
    );
}

#[test]
fn what_unknown_values_control_stays() {
    check_unchanged(
        SomeTerm::partial_eval,
        &[
            &format!("{FIB} fib(a)"),
            "fn count(i: i64, n: i64) -> i64 { if i >= n { i } else { count(i + 1, n) } } count(0, a)",
            "let mut i = 0; while i < a { i += 1; } i",
            "let mut i = 0; while i < 3 { i += log(1); } i",
        ],
    );
}

#[test]
fn it_ends_where_the_program_does_not() {
    check_unchanged(
        |term| term.partial_eval_with(20_000),
        &[
            "fn forever(n: i64) -> i64 { forever(n + 1) } forever(0)",
            "fn deeper(n: i64) -> i64 { if n < 0 { 0 } else { 1 + deeper(n + 1) } } deeper(0)",
            "let mut i = 0; while true { i += 1; } i",
            "while true { while true { while true { log(1); } } }",
            "for i in i64::MIN..=i64::MAX { log(i); }",
            &format!("{FIB} fib(80)"),
        ],
    );
}

#[test]
fn the_budget_decides_what_fits() {
    let sum = "let mut sum = 0; for i in 0..100 { sum += i; } sum";
    check_unchanged(|term| term.partial_eval_with(100), &[sum]);
    check(|term| term.partial_eval_with(1_000), &[(sum, "4950")]);
}
