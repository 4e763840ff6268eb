//! The bytes steer the term generator, and every back end must agree with the evaluator.
#![no_main]

use welltyped_fuzz::backends;
use welltyped_fuzz::generate::{Generator, Options, Random};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut random = Random::steered(bytes);
    let options = random.pick(&[Options::all(), Options::all().tangled()]);
    Generator::with_random(random, &options).with_case(|case| {
        for (name, backend) in backends() {
            let (outcome, optimises) = (case.run(backend), backend.optimises());
            assert!(
                outcome == case.expected || outcome.is_exhausted(),
                "{name}, optimises: {optimises}\n{}\non {:?}\nexpected {:?}\ngot {outcome:?}",
                case.term,
                case.inputs,
                case.expected,
            );
        }
    });
});
