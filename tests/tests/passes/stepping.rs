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
