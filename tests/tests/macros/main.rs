//! The Rust way in: `term!`, `#[derive(Type)]` and host functions.

mod cases;
mod data;
mod derive;
mod host;
mod like_text;
mod long;
mod matching;
mod splices;
mod staging;

use welltyped::prelude::*;
use welltyped::{Arguments, Backend, Environment};

fn backends() -> impl Iterator<Item = Backend> {
    let all = welltyped_tests::backends::all();
    all.into_iter().map(|(_, backend)| backend)
}

/// What every back end gives.
#[track_caller]
fn run<G, T>(term: &Term<G, T>, args: impl Arguments<G> + Clone) -> Result<T, Fault>
where
    G: Environment,
    T: Type + PartialEq + std::fmt::Debug,
{
    let expected = term.eval(args.clone());
    for backend in backends() {
        assert_eq!(term.compile(backend).unwrap().call(args.clone()), expected);
    }
    expected
}
