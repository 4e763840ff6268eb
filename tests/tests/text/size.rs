//! Long, deep and explosive programs. Each would overflow the stack or never end if a step of the
//! checker recursed unguarded or took more than linear time.

use welltyped::prelude::*;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn run(text: &str) -> i64 {
    Loader::new().load(text).unwrap().eval(hlist![]).unwrap()
}

/// The error's kind. Its report must be short, however large the program.
fn rejected(text: &str) -> DiagnosticKind {
    let error = Loader::new().load_any(text).map(drop).unwrap_err();
    let report = error.to_string();
    assert!(report.len() < 2000, "{report:.3000}");
    error.kind()
}

#[test]
fn long_chains() {
    assert_eq!(run(&format!("0{}", " + 1".repeat(100_000))), 100_000);
    assert_eq!(run(&format!("(-1){}", ".abs()".repeat(10_000))), 1);
    let bindings = lines(20_000, |i| format!("let x{} = x{i} + x0;\n", i + 1));
    assert_eq!(run(&format!("let x0 = 1; {bindings} x20000")), 20_001);
    let branches = lines(5000, |i| format!("if n == {i} {{ {i} }} else "));
    assert_eq!(run(&format!("let n = 4999; {branches} {{ 0 }}")), 4999);
}

#[test]
fn long_chains_of_decisions_that_wait() {
    assert_eq!(
        run(&format!("let f = |x| x{}; f(1)", " + x".repeat(10_000))),
        10_001
    );
}

#[test]
fn long_chains_of_items() {
    let constants = lines(3000, |i| format!("const C{i}: i64 = C{} + 1;", i + 1));
    assert_eq!(
        run(&format!(
            "{constants} const C3000: i64 = 0; match 3000 {{ C0 => C0, _ => 0 }}"
        )),
        3000
    );
}

#[test]
fn deep_types_and_patterns() {
    let (open, close) = ("Some(".repeat(3000), ")".repeat(3000));
    assert_eq!(
        run(&format!(
            "match {open}7{close} {{ {open}n{close} => n, _ => 0 }}"
        )),
        7
    );
}

#[test]
fn a_type_that_doubles_at_each_binding() {
    let doubled = |name: &str| {
        let steps = lines(60, |i| {
            format!("let {name}{} = ({name}{i}, {name}{i});", i + 1)
        });
        format!("let {name}0 = None; {steps}")
    };
    let both = doubled("a") + &doubled("b");
    let inner = ".1".repeat(60);
    assert_eq!(
        run(&format!(
            "{both} let c = if true {{ a60 }} else {{ b60 }}; c{inner}.unwrap_or(5)"
        )),
        5
    );
    assert_eq!(rejected(&format!("{both} a60 + 1")), DiagnosticKind::Type);
    assert_eq!(
        rejected(&format!("{both} match a60 {{}}")),
        DiagnosticKind::Pattern
    );
}

#[test]
fn arms_that_double_at_each_level() {
    let (open, close) = (
        "match (1, 2) { (a, b) | (b, a) => ".repeat(40),
        "}".repeat(40),
    );
    assert_eq!(
        rejected(&format!("{open} a {close}")),
        DiagnosticKind::Limit
    );
}

#[test]
fn short_patterns_that_stand_for_much() {
    let (wide, uses) = ("0, ".repeat(20_000), "let (..) = wide;".repeat(20_000));
    assert_eq!(
        rejected(&format!("let wide = ({wide}); {uses}")),
        DiagnosticKind::Limit
    );
    let (long, arms) = ("x".repeat(200_000), "LONG => 1, ".repeat(20_000));
    let text = format!("const LONG: String = \"{long}\"; match LONG {{ {arms} _ => 0 }}");
    assert_eq!(rejected(&text), DiagnosticKind::Limit);
}

#[test]
fn past_the_stated_limits() {
    assert_eq!(rejected(&"(".repeat(20_000)), DiagnosticKind::Limit);
    assert_eq!(rejected(&" ".repeat((16 << 20) + 1)), DiagnosticKind::Limit);
}

#[test]
fn a_report_shows_little_of_a_long_expression() {
    assert_eq!(
        rejected(&format!("let b: bool = 0{};", " + 1".repeat(5000))),
        DiagnosticKind::Type
    );
    assert_eq!(
        rejected(&format!("let b: bool = 0{};", "\n + 1".repeat(5000))),
        DiagnosticKind::Type
    );
    assert_eq!(rejected(&"x".repeat(100_000)), DiagnosticKind::Scope);
}
