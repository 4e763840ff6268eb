//! Generated terms give the evaluator's value, fault and effects.

use welltyped::{Backend, SomeProgram};
use welltyped_tests::backends;
use welltyped_tests::generate::{Case, Feature, Options, Outcome, for_each_case};

/// All back ends share a test, so that each case is generated once.
fn all_agree<G>(case: &Case<G>) {
    for (name, backend) in backends::all() {
        for backend in [backend.unoptimised(), backend] {
            let how = if backend.optimises() {
                "optimised"
            } else {
                "as it is"
            };
            assert_eq!(
                case.run(backend),
                case.expected,
                "{name}, {how}, on\n{}",
                case.term
            );
        }
    }
}

#[test]
fn on_every_form() {
    for_each_case(&Options::all(), crate::SEEDS, |case| all_agree(case));
}

/// Compilers treat these most specially, and they are a small part of the whole language.
#[test]
fn on_numbers_and_loops() {
    use Feature::{Cells, Closures, HostTypes, Strings, Unwritable, Vectors};
    let options =
        Options::all().without(&[Strings, Vectors, Cells, Closures, HostTypes, Unwritable]);
    for_each_case(&options, 0..200, |case| all_agree(case));
}

#[test]
fn on_large_terms() {
    for_each_case(&Options::all().size(1200), 0..15, |case| all_agree(case));
}

fn a_second_call_is_like_the_first(backend: Backend) {
    for_each_case(&Options::all(), 0..30, |case| {
        let program = SomeProgram::new(&case.scope, &case.term, backend).unwrap();
        let program = program.with_limits(Outcome::limits());
        for _ in 0..2 {
            assert_eq!(
                case.run_with(|it| program.call(it)),
                case.expected,
                "on\n{}",
                case.term
            );
        }
    });
}

welltyped_tests::on_each_backend!(a_second_call_is_like_the_first);
