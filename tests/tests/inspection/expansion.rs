//! Splices outside any quote, and the figures of Weaver's appendix A.5.

use welltyped::prelude::*;
use welltyped_tests::cases;

/// Figure A.1. `IF1` is put together from its parts.
const BASICS: &str = "const X: i64 = 1 + 2;
const Y: Code<i64> = quote { X + 3 };
const Z: Code<{a: i64}, i64> = quote { X + 3 + a };
const IF0: Code<i64> = quote { if true { 10 } else { 15 } };
fn make_if(test: Code<bool>, yes: Code<i64>, no: Code<i64>) -> Code<i64> { quote { if ~test { ~yes } else { ~no } } }
const IF1: Code<i64> = make_if(lift(true), lift(10), lift(15));
";

/// Checks what each program expands to, and its value when `a` is 4.
#[track_caller]
fn check(figure: &[(&str, &str, i64)]) {
    let (loader, start) = (Loader::new(), format!("{BASICS}let a = 4; "));
    for (program, expanded, value) in figure {
        let text = format!("{start}{program}");
        assert_eq!(
            loader.expand(&text).unwrap().strip_prefix(&start),
            Some(*expanded)
        );
        assert_eq!(
            loader.load(&text).unwrap().eval(hlist![]),
            Ok(*value),
            "{program}"
        );
    }
}

#[test]
fn figure_a2_dynamic_scoping() {
    check(&[
        ("~Z", "(3 + 3 + a)", 10),
        ("~value(Z)", "(6 + a)", 10),
        ("let a = 5; ~value(Z)", "let a = 5; (6 + a)", 11),
    ]);
}

#[test]
fn figure_a2_the_second_check_rejects_run_z() {
    let error = Loader::new()
        .load_any(format!("{BASICS}const RUN_Z: i64 = ~value(Z);"))
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.location().unwrap().line_and_column()),
        (DiagnosticKind::Scope, (7, 20))
    );
    assert_eq!(
        error.message(),
        "the code of this splice uses `a`, which is not in scope here"
    );
    assert!(
        error
            .to_string()
            .contains("the splice gave `quote { 6 + a }`"),
        "{error}"
    );
}

#[test]
fn figure_a3_static_scoping() {
    check(&[
        (
            "let x = 1000; ~quote { x + 1 }",
            "let x = 1000; (x + 1)",
            1001,
        ),
        (
            "{ const X: i64 = 1000; ~Y }",
            "{ const X: i64 = 1000; (3 + 3) }",
            6,
        ),
        ("let x = 30; x + ~Y", "let x = 30; x + (3 + 3)", 36),
        ("~quote { ~quote { 1 + 2 } }", "(1 + 2)", 3),
    ]);
}

#[test]
fn figure_a4_if_expressions() {
    check(&[
        ("~IF0", "(if true { 10 } else { 15 })", 10),
        ("~value(IF0)", "(10)", 10),
        ("~IF1", "(if true { 10 } else { 15 })", 10),
        ("~value(IF1)", "(10)", 10),
        (
            "~if true { quote { 10 } } else { quote { 15 } }",
            "(10)",
            10,
        ),
    ]);
}

#[test]
fn figure_a5_mixed_expressions() {
    check(&[
        (
            "~quote { ~Y + ~IF0 }",
            "(3 + 3 + if true { 10 } else { 15 })",
            16,
        ),
        ("~quote { ~Y + ~value(IF0) }", "(3 + 3 + 10)", 16),
        ("~quote { ~value(Y) + ~value(IF0) }", "(6 + 10)", 16),
        ("~value(quote { ~Y + ~IF0 })", "(16)", 16),
        (
            "~quote { ~Z + ~IF0 }",
            "(3 + 3 + a + if true { 10 } else { 15 })",
            20,
        ),
        ("~quote { ~Z + ~value(IF0) }", "(3 + 3 + a + 10)", 20),
        ("~quote { ~value(Z) + ~value(IF0) }", "(6 + a + 10)", 20),
        ("~value(quote { ~Z + ~IF0 })", "(6 + a + 10)", 20),
    ]);
}

#[test]
fn figure_a6_reversed_branches() {
    let mangle = "const MANGLED: Code<i64> = match IF0 { quote { if ~test { ~yes } else { ~no } } => make_if(test, no, yes), _ => IF0 };";
    check(&[
        (
            &format!("{mangle} ~MANGLED"),
            &format!("{mangle} (if true {{ 15 }} else {{ 10 }})"),
            15,
        ),
        (
            &format!("{mangle} ~value(MANGLED)"),
            &format!("{mangle} (15)"),
            15,
        ),
    ]);
}

#[test]
fn a_type_error_points_at_the_splice_and_shows_its_code() {
    let error = Loader::new().load_any("1 + ~parse(\"2 > 1\")").unwrap_err();
    assert_eq!(
        (error.message(), error.location().unwrap().line_and_column()),
        (
            "expected `i64`, but this splice gave code of type `bool`",
            (1, 5)
        )
    );
    assert!(
        error
            .to_string()
            .contains("the splice gave `dyn { 2 > 1 }`"),
        "{error}"
    );
}

#[test]
fn an_item_in_the_code_is_the_programs_own() {
    let term = Loader::new()
        .load_any("fn sq(n: i64) -> i64 { n * n } ~quote { sq(3) }")
        .unwrap();
    assert_eq!(
        term,
        Loader::new()
            .load_any("fn sq(n: i64) -> i64 { n * n } sq(3)")
            .unwrap()
    );
}

#[test]
fn an_input_is_not_there_yet() {
    let error = Loader::new()
        .input::<i64>("n")
        .load_any("fn get() -> i64 { n } ~lift(get())")
        .unwrap_err();
    assert_eq!(error.kind(), DiagnosticKind::Stage);
}

#[test]
fn loading_is_under_the_loaders_limits() {
    let error = Loader::new()
        .limits(Limits::default().memory(1 << 16))
        .load_any("~lift(vec![0; 100000].len())");
    assert_eq!(
        error.unwrap_err().kind(),
        DiagnosticKind::Fault(FaultKind::Memory)
    );
}

#[test]
fn parsing_is_paid_for() {
    let run = |text: &str, limits| {
        Loader::new()
            .load::<()>(text)
            .unwrap()
            .eval_with(hlist![], &limits)
            .unwrap_err()
            .kind()
    };
    let long = "let mut text = \"1\"; for _ in 0..10 { text = text + \"+\" + text; }";
    assert_eq!(
        run(
            &format!("{long} parse(text);"),
            Limits::default().fuel(1000)
        ),
        FaultKind::Fuel
    );
    let kept = "let mut kept = vec![]; while true { kept.push(parse(\"1 + 2 * 3\")); }";
    assert_eq!(
        run(kept, Limits::default().memory(1 << 16).fuel(2000)),
        FaultKind::Memory
    );
}

#[test]
fn expanded_text_runs_as_the_original_does() {
    for mut case in cases::read("splices")
        .into_iter()
        .filter(|case| !case.expected.starts_with("error"))
    {
        case.source = Loader::new().expand(&case.source).unwrap();
        assert!(case.accepts(&case.run(Evaluator.into())), "{}", case.source);
    }
}
