//! What the printer writes, and that it loads back.

use welltyped::SomeTerm;
use welltyped::prelude::*;
use welltyped_tests::generate::{Case, Feature, Options, for_each_case, host as hosts};

fn load(text: &str) -> SomeTerm<HList![i64, f64, bool]> {
    let loader = Loader::new().library(hosts::library());
    let loader = loader
        .input::<i64>("n")
        .input::<f64>("x")
        .input::<bool>("b");
    loader.load_any(text).unwrap_or_else(|it| panic!("{it}"))
}

fn printed(term: &SomeTerm<HList![i64, f64, bool]>, width: usize) -> String {
    let printer = term.display().names(["n", "x", "b"]).width(width);
    let text = printer.to_source().unwrap();
    assert_eq!(load(&text), *term);
    text
}

#[track_caller]
fn assert_unchanged(texts: &[&str]) {
    for text in texts {
        assert_eq!(printed(&load(text), usize::MAX), *text);
    }
}

#[test]
fn brackets_stand_only_where_they_must() {
    assert_unchanged(&[
        "n - 1 - (2 - n) * 3",
        "(n < 1) == b && (b || n & 1 << 2 == 0)",
        "-(n + 1).abs() + (-1).abs() - -1 - -(1)",
        "!!b",
        "(x as i64) < n + (x as i64) << 1",
        "-n as f64 as i64 as f64 + (n * 2) as f64",
        "(if b { 1 } else { 2 }) + if b { 3 } else { 4 }",
        "(|y: i64| y + 1)(n)",
        "let pair = (|| 1, ((2,), 3)); (pair.0)() + pair.1.0.0",
        "if (Item { id: 1, weight: x, name: \"\", sizes: vec![], fragile: None }).id == n { 1 } else { 2 }",
    ]);
    assert_eq!(printed(&load("((n + (1))) + (2 * n)"), 80), "n + 1 + 2 * n");
}

#[test]
fn awkward_literals_are_exact() {
    assert_unchanged(&[
        "(i64::MIN, i64::MAX, -0.0, 1e300, 5e-324, 0.1)",
        "(f64::NAN, f64::INFINITY, f64::NEG_INFINITY, (-0.0).recip())",
        r#""a \"quote\", a \\, \n, \u{202e} and é""#,
    ]);
}

#[test]
fn types_are_written_where_nothing_else_tells_them() {
    assert_unchanged(&[
        "(None::<i64>, Left::<i64, bool>(1), Vec::<f64>::new(), Pair::<i64>(1, 2))",
        "if b { Some(1) } else { None }",
        "vec![Some(n), None] == vec![]",
        "fn empty() -> Vec<i64> { vec![] } empty()",
    ]);
}

#[test]
fn statements_and_patterns_read_as_written() {
    assert_unchanged(&[
        "let mut v = vec![0; n]; for i in 0..=2 { v[i] += i; v.push(1); } v",
        "let mut i = 0; while i < n { i = i + 1 } if b { log(i); }",
        "match (n, tree(1)) { (0 | 2..=5, all @ Tree::Leaf(_)) if b => all, (_, other) => other }",
        "let k = 2; { move fn scale(y: i64) -> i64 { y * k } scale(n) }",
    ]);
}

#[test]
fn a_match_that_can_miss_says_so() {
    let text = "match n { 1 => x, _ => unreachable!() }";
    assert_unchanged(&[text, "match b { _ => unreachable!() }"]);
    let term = term! { [n: i64, x: f64, b: bool] => match n { 1 => x, _ => unreachable!(), } };
    assert_eq!(printed(term.as_some(), 80), text);
    assert_eq!(
        term.eval(hlist![2, 0.5, true]).unwrap_err().kind(),
        FaultKind::Match
    );
}

#[test]
fn a_guard_still_sees_only_the_first_alternative() {
    use welltyped::{Arm, build::*, typenum::U0};
    let side =
        pat::tuple((pat::bind("a"), pat::wild())) | pat::tuple((pat::wild(), pat::bind("a")));
    let a = Term::<_, i64>::var::<U0>;
    let arms = [
        Arm::new(side, Some(a().equal(2)), a()),
        arm(pat::wild(), lit(0)),
    ];
    let term: Term<HNil, i64> = match_(lit((1, 2)), arms);
    let loaded = Loader::new().load::<i64>(term.to_string()).unwrap();
    assert_eq!((term.eval(hlist![]), loaded.eval(hlist![])), (Ok(0), Ok(0)));
}

#[test]
fn long_lines_are_broken() {
    let text = "\
fn steps(start: i64) -> i64 {
    if start == 1 {
        0
    } else if start % 2 == 0 {
        1 + steps(start / 2)
    } else {
        1 + steps(3 * start + 1)
    }
}
let total = steps(1000000)
    + steps(2000000)
    + steps(3000000);
let root = (total as f64).sqrt()
    .floor()
    .max(1000000.0);
match split(total) {
    (0, rest) => (rest, root, true),
    (quarter, _) => (
        quarter * 1000000,
        root * 1000000.0,
        false,
    ),
}";
    assert_eq!(printed(&load(text), 40), text);
}

fn reloaded<G>(case: &Case<G>, text: &str) -> SomeTerm<G> {
    let loader = Loader::new()
        .library(hosts::library())
        .scope(case.scope.clone());
    let loaded = loader.load_any(text);
    let loaded = loaded.unwrap_or_else(|error| panic!("{error}\n\n{text}"));
    assert_eq!(loaded.rep(), case.term.rep(), "{text}");
    loaded
}

fn source<G>(case: &Case<G>) -> Result<String, welltyped::PrintError> {
    let names = case.scope.binders().map(|it| it.name.clone());
    case.term.display().names(names).to_source()
}

#[test]
fn what_text_can_say_loads_back_equal() {
    let options = Options::writable().without(&[Feature::GuardedAlternatives]);
    for_each_case(&options, 0..200, |case| {
        let text = source(case).unwrap();
        assert_eq!(reloaded(case, &text), case.term);
    });
}

#[test]
fn any_term_loads_back_with_the_same_result() {
    let mut count = 0;
    for_each_case(&Options::all(), 0..200, |case| {
        let Ok(text) = source(case) else {
            return;
        };
        let loaded = reloaded(case, &text);
        assert_eq!(case.run_instead(&loaded), case.expected, "{text}");
        count += 1;
    });
    assert!(count > 120, "{count}");
}
