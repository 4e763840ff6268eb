//! The list of back ends, and the macro that runs a test on each.

pub use paste::paste;
use welltyped::{Backend, Environment, Library, Loader, Program, Term, Type};

/// Hands the list to another macro. A back end joins every suite by a line here.
#[macro_export]
#[doc(hidden)]
macro_rules! with_backends {
    ($then:ident $($rest:tt)*) => {
        $crate::$then! {
            [
                evaluator: welltyped::Evaluator,
                closures: welltyped::Closures,
                #[cfg(feature = "jit")]
                jit: welltyped::Jit,
            ]
            $($rest)*
        }
    };
}

/// Makes tests of functions that take a [`Backend`]: for each back end, one with the optimiser and
/// one without.
#[macro_export]
macro_rules! on_each_backend {
    ([$($(#[$cfg:meta])? $name:ident: $backend:expr,)*] $test:ident) => {
        $crate::backends::paste! {
            mod $test {$(
                $(#[$cfg])?
                #[test]
                fn $name() {
                    super::$test($backend.into());
                }

                $(#[$cfg])?
                #[test]
                fn [<$name _unoptimised>]() {
                    super::$test(welltyped::Backend::from($backend).unoptimised());
                }
            )*}
        }
    };
    ($($test:ident),* $(,)?) => { $($crate::with_backends!(on_each_backend $test);)* };
}

#[macro_export]
#[doc(hidden)]
macro_rules! named_backends {
    ([$($(#[$cfg:meta])? $name:ident: $backend:expr,)*]) => { vec![$($(#[$cfg])? (stringify!($name), $backend.into())),*] };
}

/// Every back end, with its name.
pub fn all() -> Vec<(&'static str, Backend)> {
    with_backends!(named_backends)
}

/// Every back end, without the optimiser and with it.
pub fn both_ways() -> impl Iterator<Item = (String, Backend)> {
    all().into_iter().flat_map(|(name, backend)| {
        [
            (format!("{name}, unoptimised"), backend.unoptimised()),
            (name.into(), backend),
        ]
    })
}

/// Loads text that is known to be right. `names` are those of `G`'s variables.
#[track_caller]
pub fn load<G: Environment, T: Type>(library: Library, names: &[&str], text: &str) -> Term<G, T> {
    let loader = Loader::new()
        .library(library)
        .scope(G::scope().named(names.iter().copied()));
    loader.load(text).unwrap_or_else(|error| panic!("{error}"))
}

/// [`load`]s text that needs no library, and compiles it.
#[track_caller]
pub fn program<G: Environment, T: Type>(
    backend: Backend,
    names: &[&str],
    text: &str,
) -> Program<G, T> {
    program_with(backend, Library::new(), names, text)
}

/// [`load`]s and compiles.
#[track_caller]
pub fn program_with<G: Environment, T: Type>(
    backend: Backend,
    library: Library,
    names: &[&str],
    text: &str,
) -> Program<G, T> {
    load(library, names, text)
        .compile(backend)
        .expect("the term compiles")
}

/// Runs `work` on a thread with the 2 MiB of stack that Rust gives one by default.
pub fn on_small_stack<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(2 << 20);
        let thread = thread.spawn_scoped(scope, work).expect("a thread starts");
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
