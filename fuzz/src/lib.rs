//! What the fuzz targets share.

// By its path, since the rest of the test package would only slow the build and the runs.
#[path = "../../tests/src/generate/mod.rs"]
pub mod generate;

use std::fmt::{self, Write};
use std::sync::LazyLock;

use welltyped::{
    Backend, Closures, Diagnostic, Evaluator, HNil, Library, Limits, Loader, Scope, SomeProgram,
    SomeTerm,
};

/// The host types and functions that inputs may name.
pub static LIBRARY: LazyLock<Library> = LazyLock::new(generate::host::library);

/// Loads text with [`LIBRARY`].
pub static LOADER: LazyLock<Loader> = LazyLock::new(|| {
    Loader::new()
        .library(LIBRARY.clone())
        .limits(tight_limits())
});

/// So little that any run is over in a moment.
pub fn tight_limits() -> Limits {
    Limits::default().fuel(2_000).depth(200).memory(1 << 20)
}

/// Every back end, with the optimiser and without.
pub fn backends() -> impl Iterator<Item = (&'static str, Backend)> {
    let all: [(_, Backend); _] = [
        ("evaluator", Evaluator.into()),
        ("closures", Closures.into()),
        #[cfg(feature = "jit")]
        ("jit", welltyped::Jit.into()),
    ];
    all.into_iter()
        .flat_map(|(name, backend)| [(name, backend.unoptimised()), (name, backend)])
}

/// Runs `term` on every back end. Those that have the resources to finish must agree.
pub fn run_everywhere(term: &SomeTerm<HNil>) {
    use welltyped::FaultKind::{Depth, Fuel, Memory};
    let mut first = None;
    for (name, backend) in backends() {
        generate::host::take_trace();
        let result = SomeProgram::new(&Scope::EMPTY, term, backend)
            .and_then(|program| program.with_limits(tight_limits()).call(&[]));
        let result = match result {
            Ok(value) => Ok(start_of(format_args!("{value:?}"))),
            Err(fault) if matches!(fault.kind(), Depth | Fuel | Memory) => continue,
            Err(fault) => {
                report(&fault.clone().into());
                Err(fault.kind())
            }
        };
        let outcome = (result, generate::host::take_trace());
        let optimises = backend.optimises();
        let expected = first.get_or_insert_with(|| outcome.clone());
        assert_eq!(outcome, *expected, "{name}, optimises: {optimises}");
    }
}

/// Renders an error, which must give its kind.
pub fn report(error: &Diagnostic) {
    let heading = format!("error[{}]: ", error.kind());
    assert!(error.to_string().starts_with(&heading), "{error}");
}

/// The start of a text that sharing may have made endless.
fn start_of(text: fmt::Arguments<'_>) -> String {
    struct Start(String);
    impl Write for Start {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            self.0.push_str(more);
            (self.0.len() < 10_000).then_some(()).ok_or(fmt::Error)
        }
    }
    let mut start = Start(String::new());
    let _ = start.write_fmt(text);
    start.0
}
