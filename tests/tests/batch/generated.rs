//! Generated terms over scalars.

use crate::table::{Env, Scalar, assert_agrees, batches, needs_no_calls, random_rows};
use welltyped::Backend;
use welltyped::prelude::*;
use welltyped_tests::backends;
use welltyped_tests::generate::{Feature, Generator, Options, for_each_seed};

#[derive(Default, Debug)]
struct Tally {
    terms: usize,
    vectorised: usize,
    without_calls: usize,
}

impl Tally {
    fn check<T: Scalar>(&mut self, generator: &mut Generator, backend: Backend) {
        let term: Term<Env, T> = generator.term();
        let count = generator.random.pick(&[3, 40, 130]);
        let good = assert_agrees(
            &term,
            backend,
            &random_rows(&mut generator.random, count),
            3,
        );
        let as_it_is = term.compile(backend.unoptimised()).unwrap();
        self.terms += 1;
        self.vectorised += usize::from(batches(&as_it_is, &[]).0);
        self.without_calls += usize::from(needs_no_calls(&term, &good));
    }
}

/// Each term runs on one back end, with or without the optimiser.
fn tally(options: &Options, seeds: u64) -> Tally {
    let (backends, mut tally) = (backends::all(), Tally::default());
    for_each_seed(options, 0..seeds, |generator| {
        let (_, backend) = generator.random.pick(&backends);
        let backend = generator.random.pick(&[backend, backend.unoptimised()]);
        tally.check::<i64>(generator, backend);
        tally.check::<f64>(generator, backend);
        tally.check::<bool>(generator, backend);
    });
    tally
}

#[test]
fn formulas_agree_with_calls() {
    use Feature::*;
    let left_out = [
        Strings, Vectors, Cells, Closures, Items, Loops, HostTypes, HostCalls,
    ];
    let tally = tally(&Options::all().without(&left_out).size(80), 250);
    assert!(tally.vectorised * 2 > tally.terms, "{tally:?}");
    assert!(
        tally.without_calls * 100 > tally.vectorised * 95,
        "{tally:?}"
    );
}

#[test]
fn other_terms_agree_with_calls() {
    // The host's log gives a different number on each call.
    let tally = tally(&Options::all().without(&[Feature::HostCalls]).size(40), 40);
    assert!(tally.vectorised < tally.terms, "{tally:?}");
}
