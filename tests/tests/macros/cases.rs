//! Each case that is not rejected, written inside `term!`: it has the expected outcome, and unless
//! it quotes code it is the term that its text loads as. The build script makes the tests.

use welltyped::prelude::*;
use welltyped::{Scope, SomeProgram, SomeTerm};

fn check(term: &SomeTerm<HNil>, text: Option<&str>, fuel: u64, expected: &str) {
    if let Some(text) = text {
        assert_eq!(term, &Loader::new().load_any(text).unwrap());
    }
    for backend in crate::backends() {
        let program = SomeProgram::new(&Scope::EMPTY, term, backend).unwrap();
        let outcome = match program.with_limits(Limits::default().fuel(fuel)).call(&[]) {
            Ok(value) => format!("{value:?}"),
            Err(fault) => format!("error: {}", fault.kind()),
        };
        assert_eq!(outcome, expected);
    }
}

include!(concat!(env!("OUT_DIR"), "/term_cases.rs"));
