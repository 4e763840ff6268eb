//! Branches, which become masks.

use crate::table::{Env, NAMES, Row, Scalar, assert_agrees, batches, needs_no_calls, random_rows};
use welltyped::Backend;
use welltyped::prelude::*;
use welltyped_tests::backends::{load, on_small_stack};
use welltyped_tests::generate::Random;

fn term<T: Scalar>(text: &str) -> Term<Env, T> {
    load(Library::new(), NAMES, text)
}

/// Small numbers, in no order and then sorted, so that whole blocks go one way.
fn rows() -> Vec<Row> {
    let mut rows = random_rows(&mut Random::new(1), 400);
    rows.retain(|row| row.ints.iter().all(|it| it.unsigned_abs() < 100));
    let mut sorted = rows.clone();
    sorted.sort_by_key(|row| (row.bools[0], row.ints[1]));
    [sorted, rows].concat()
}

const GUARDED: &[&str] = &[
    "if n != 0 { m / n } else { -1 }",
    "(n == 0 || m % n == 1) as i64",
    "(n != 0 && m / n > 1 && p || m >= 0 && m < 64 && 1 << m > n) as i64",
    "if p { if n > 0 { m.pow(n.min(5)) } else { (x.sin() * 9.0) as i64 } } else if m >= 0 { m.isqrt() } else { n }",
    "(if !(p || n < 1) { 100 / n } else { 3 }) + if q && n != 2 { 100 / (n - 2) } else { m }",
    "match n { 0 => 7, 1 | 3 => m, 2 if p => m * m, 4 => -m, 5 => 0, 6 => m / 2, 8 => 1, _ => m / n }",
    "match (p, q, n) { (true, _, 0) => 1, (_, false, 0) => 2, (_, _, 0) => 3, (_, _, k) => m % k }",
    "match m.checked_div(n) { Some(k) if k != 0 => 60 / k, Some(_) => 1, None => 2 }",
    "m.checked_mul(i64::MAX / 3).unwrap_or(5) / 7 + n.checked_add(i64::MAX).is_some() as i64",
    "let mut k = m; if p { k += 1; if q { k *= n; } } else { k = 2; } if k != 0 { n / k } else { 0 }",
    "let (a, b) = if x < y { (m, n) } else { (n, m) }; ((a, x) < (b, y)) as i64 + a",
    "let b = x > y; let c = if p { b } else { n > 2 }; if c && n != 0 { m / n } else { b as i64 }",
    "if p { 0 } else if p { 1 / 0 } else { 2 }",
];

fn a_lane_that_is_masked_off_does_not_fault(backend: Backend) {
    let rows = rows();
    for text in GUARDED {
        let term = term::<i64>(text);
        let good = assert_agrees(&term, backend, &rows, 0);
        assert_eq!(good.0.len(), rows.len(), "{text}");
        assert!(needs_no_calls(&term, &good), "{text}");
    }
}

const FAULTING: &[&str] = &[
    "if p { m / n } else { m << n }",
    "let unused = 10 / (n - 3); m",
    "if q && 5 % m == 1 { 1 } else { i64::MAX - 8 + n }",
    "match n { 0 | 1 | 2 | 3 | 4 | 5 | 6 => m, k if p => k, _ => unreachable!() }",
    "let first = 1 / (m - 1); let second = 1 << n; first + second",
];

fn a_lane_that_is_on_faults_as_a_call_does(backend: Backend) {
    let rows = rows();
    for text in FAULTING {
        let term = term::<i64>(text);
        let good = assert_agrees(&term, backend, &rows, 20);
        assert!((1..rows.len()).contains(&good.0.len()), "{text}");
        assert!(needs_no_calls(&term, &good), "{text}");
    }
}

welltyped_tests::on_each_backend!(
    a_lane_that_is_masked_off_does_not_fault,
    a_lane_that_is_on_faults_as_a_call_does,
);

#[test]
fn a_long_chain_of_tests_needs_little_stack() {
    let tests: Vec<String> = (0..2000).map(|it| format!("x == {}.0", it * 3)).collect();
    on_small_stack(|| {
        let term = term::<bool>(&tests.join(" || "));
        let good = assert_agrees(&term, Closures.into(), &rows()[..20], 0);
        assert!(needs_no_calls(&term, &good));
    });
}

#[test]
fn a_wide_match_is_left_to_calls() {
    let arms: String = (0..500)
        .map(|it| format!("{it} => x * {it}.5 + y,"))
        .collect();
    let term = term::<f64>(&format!("match n {{ {arms} _ => y }}"));
    assert_agrees(&term, Closures.into(), &rows(), 0);
    let (is_vectorised, _) = batches(&term.compile(Closures).unwrap(), &[]);
    assert!(!is_vectorised);
}
