//! Generated terms give the evaluator's value, fault and effects.
// A generic function cannot stand for a closure that takes any brand.
#![allow(clippy::redundant_closure)]

use welltyped::{Backend, Evaluator, HList, Limits, SomeProgram, SomeValue, hlist};
use welltyped_tests::backends::both_ways;
use welltyped_tests::generate::host::{Item, Tree};
use welltyped_tests::generate::{Case, Feature, Options, Outcome, for_each_case, for_each_seed};

/// All back ends share a test, so that each case is generated once.
fn all_agree<G>(case: &Case<G>) {
    // An unoptimised Cranelift is slow, so it gets a third of the cases unless more are asked for.
    let is_thorough = !cfg!(debug_assertions) || std::env::var_os("WELLTYPED_SEEDS").is_some();
    let skips_jit = !is_thorough && !case.term.open(|term| term.size()).is_multiple_of(3);
    for (name, backend) in both_ways().filter(|it| !(skips_jit && it.0.starts_with("jit"))) {
        assert_eq!(case.run(backend), case.expected, "{name} on\n{}", case.term);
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
fn on_tangled_assignments() {
    for_each_case(&Options::all().tangled(), 0..400, |case| all_agree(case));
}

/// The typed way in, where the program reads its arguments in their Rust form.
#[test]
fn on_borrowed_arguments() {
    type Inputs = HList![Item, Vec<Item>, Vec<i64>, String, (Tree, Option<f64>)];
    let item = Item {
        id: 2,
        weight: 0.5,
        name: "ab".into(),
        sizes: vec![1, 2, 3],
        fragile: Some(true),
    };
    let (items, pair) = (vec![item.clone(); 2], (Tree::Leaf(3), Some(1.5)));
    for_each_seed(&Options::all(), 0..100, |generator| {
        let term = generator.term::<Inputs, (i64, String, Item, Vec<i64>)>();
        let run = |backend: Backend| {
            let program = term
                .compile(backend)?
                .with_limits(Limits::default().fuel(20_000));
            let result = program.call(hlist![&item, &items, &item.sizes[..], "b", &pair]);
            result.map(SomeValue::new)
        };
        let expected = Outcome::of(|| run(Backend::from(Evaluator).unoptimised()));
        for (name, backend) in both_ways().filter(|_| !expected.is_exhausted()) {
            assert_eq!(Outcome::of(|| run(backend)), expected, "{name} on\n{term}");
        }
    });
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
