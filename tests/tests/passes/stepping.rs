//! The small-step reducer.

use welltyped::{HNil, Scope, SomeTerm};
use welltyped_tests::generate::{Feature, Options, Outcome, for_each_closed_case};

/// The term after the last step, which must be a value.
fn last_step(term: &SomeTerm<HNil>) -> Result<SomeTerm<HNil>, welltyped::Fault> {
    term.open(|term| {
        let mut last = term.clone();
        for step in term.steps() {
            last = step?.term().clone();
        }
        assert!(last.size() == 1 || last == *term, "stuck at {last}");
        Ok(last.into())
    })
}

#[test]
fn stepping_agrees_with_evaluation() {
    for_each_closed_case(&Options::all(), 0..300, |case| {
        let stepped = case.run_with(|_| {
            let value = last_step(&case.term)?;
            welltyped::SomeProgram::new(&Scope::EMPTY, &value, welltyped::Evaluator)?.call(&[])
        });
        assert_eq!(stepped, case.expected, "{}", case.term);
    });
}

#[test]
fn every_step_keeps_the_result() {
    let pure = Options::all().without(&[Feature::Cells, Feature::HostCalls]);
    for_each_closed_case(&pure.size(60), 0..100, |case| {
        case.term.open(|term| {
            for step in term.steps().map_while(Result::ok).take(60) {
                let outcome = Outcome::of_term(&Scope::EMPTY, step.term().as_some(), &[]);
                assert_eq!(outcome, case.expected, "{step:?}");
            }
        });
    });
}

/// Each step on a line, with what it reduced.
fn trace(text: &str) -> Vec<String> {
    let term = welltyped::Loader::new().load_any(text).unwrap();
    let line = |step: Result<_, _>| step.unwrap_or_else(|fault| format!("{fault:?}"));
    term.open(|term| {
        term.steps()
            .map(|step| line(step.map(|it| format!("{it:?}"))))
            .collect()
    })
}

#[test]
fn functions_show_by_name() {
    assert_eq!(
        trace("fn f(n: i64) -> i64 { if n == 0 { 1 } else { n * f(0) } } f(2)"),
        [
            "define: f(2)",
            "call: if 2 == 0 { 1 } else { 2 * f(0) }",
            "primitive: if false { 1 } else { 2 * f(0) }",
            "if: 2 * f(0)",
            "call: 2 * if 0 == 0 { 1 } else { 0 * f(0) }",
            "primitive: 2 * if true { 1 } else { 0 * f(0) }",
            "if: 2 * 1",
            "primitive: 2",
        ]
    );
}

#[test]
fn a_mutable_variable_shows_its_current_value() {
    assert_eq!(
        trace("let mut s = 1; for i in 5..6 { s += i } s"),
        [
            "loop: let mut s = 1; { s += 5; for i in 6..6 { s += i } } s",
            "assign: let mut s = 6; { (); for i in 6..6 { s += i } } s",
            "let: let mut s = 6; for i in 6..6 { s += i } s",
            "loop: let mut s = 6; (); s",
            "let: let mut s = 6; s",
            "read: let mut s = 6; 6",
            "let: 6",
        ]
    );
}

#[test]
fn a_closure_takes_a_copy() {
    assert_eq!(
        trace("let mut a = 1; let f = || a; a = 2; f()")[..2],
        [
            "read: let mut a = 1; let f = || 1; a = 2; f()",
            "let: let mut a = 1; a = 2; (|| 1)()",
        ]
    );
}

#[test]
fn cells_show_what_they_held_at_the_time() {
    let term = welltyped::Loader::new().load::<i64>("let c = Ref::new(1); c.set(2); c.get()");
    let steps: Vec<_> = term.unwrap().steps().map(Result::unwrap).collect();
    assert_eq!(
        steps.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "let c = cell1; c.set(2); c.get()  // cell1 holds 1",
            "cell1.set(2); cell1.get()  // cell1 holds 1",
            "(); cell1.get()  // cell1 holds 2",
            "cell1.get()  // cell1 holds 2",
            "2",
        ]
    );
}

#[test]
fn a_fault_is_the_last_step_and_keeps_its_position() {
    assert_eq!(
        trace("match 0 { n if n > 0 => n, n => 1 / n }"),
        [
            "match: if 0 > 0 { 0 } else { match 0 { n => 1 / n } }",
            "primitive: if false { 0 } else { match 0 { n => 1 / n } }",
            "if: match 0 { n => 1 / n }",
            "match: 1 / 0",
            "error[divide-by-zero]: attempt to divide by zero, at <text>:1:33",
        ]
    );
}

#[test]
fn a_range_can_end_at_the_largest_integer() {
    let steps = trace("let mut n = 0; for _ in i64::MAX..=i64::MAX { n += 1 } n");
    assert_eq!(steps.last().unwrap(), "let: 1");
}
