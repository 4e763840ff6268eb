//! Generated terms keep their value, their fault and their effects.

use welltyped::prelude::*;
use welltyped::{Scope, SomeTerm};
use welltyped_tests::generate::{
    Feature, Options, Outcome, for_each_case, for_each_closed_case, for_each_seed, host,
};

/// Leaving features out makes the rest meet more often.
fn mixes() -> [Options; 4] {
    use Feature::*;
    let plain = Options::all().without(&[Strings, Cells, HostTypes, NonFinite]);
    let imperative = plain.clone().without(&[Closures, Items, PartialMatches]);
    [
        Options::all(),
        plain.size(300),
        imperative,
        Options::all().tangled(),
    ]
}

#[test]
fn optimising_keeps_the_outcome_and_bounds_the_size() {
    for options in mixes() {
        for_each_case(&options, 0..100, |case| {
            let (term, optimised) = (&case.term, case.term.optimise());
            assert_eq!(
                case.run_instead(&optimised),
                case.expected,
                "{term}\n\n{optimised}"
            );
            assert!(size(&optimised) <= 4 * size(term) + 256);
            assert_eq!(case.run_instead(&optimised.optimise()), case.expected);
        });
    }
}

#[test]
fn partial_evaluation_keeps_the_outcome_on_any_budget() {
    for options in mixes() {
        for_each_case(&options, 1_000..1_050, |case| {
            for budget in [0, 60, 20_000] {
                let (term, residual) = (&case.term, case.term.partial_eval_with(budget));
                assert_eq!(
                    case.run_instead(&residual),
                    case.expected,
                    "{term}\n\n{residual}"
                );
            }
        });
    }
}

#[test]
fn specialising_agrees_with_passing_the_input() {
    for_each_seed(&Options::all(), 0..150, |generator| {
        let term: Term<HList![i64, f64, bool], (i64, f64)> = generator.term();
        let (n, on) = (
            generator.random.between(-2, 5),
            generator.random.percent(50),
        );
        let limits = Limits::default().fuel(20_000).memory(1 << 20);
        let observe = |result: Result<(i64, f64), Fault>| Outcome {
            trace: host::take_trace(),
            ..Outcome::of(|| result.map(welltyped::SomeValue::new))
        };
        host::take_trace();
        let expected = observe(term.eval_with(hlist![n, 0.5, on], &limits));
        let residual = term.specialise_with(hlist![Known(n), Varying, Known(on)], 20_000);
        assert!(host::take_trace().is_empty());
        if !expected.is_exhausted() {
            assert_eq!(observe(residual.eval(hlist![0.5])), expected);
        }
    });
}

#[test]
fn faults_keep_their_locations_and_the_result_loads_as_text() {
    let loader = Loader::new().library(host::library());
    let write = |term: &SomeTerm<HNil>| {
        term.display()
            .library(&host::library())
            .to_source()
            .unwrap()
    };
    let location = |term: &SomeTerm<HNil>| {
        let backend = welltyped::Backend::from(Evaluator).unoptimised();
        let program = welltyped::SomeProgram::new(&Scope::EMPTY, term, backend).unwrap();
        host::take_trace();
        program.call(&[]).err().map(|fault| fault.to_string())
    };
    for_each_closed_case(&Options::writable(), 0..150, |case| {
        let located = loader.load_any(write(&case.term)).unwrap();
        for changed in [located.optimise(), located.partial_eval_with(5_000)] {
            assert_eq!(location(&changed), location(&located));
            let reloaded = loader.load_any(write(&changed));
            let reloaded = reloaded.unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(case.run_instead(&reloaded), case.expected);
        }
    });
}

fn size<G>(term: &SomeTerm<G>) -> u64 {
    term.open(|term| term.size())
}
