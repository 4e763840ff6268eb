//! A seeded generator of well-typed terms, and what it means for two runs to agree.
//!
//! ```
//! use welltyped::Evaluator;
//! use welltyped_tests::generate::{Options, for_each_case};
//!
//! for_each_case(&Options::all(), 0..10, |case| assert_eq!(case.run(Evaluator), case.expected));
//! ```
//!
//! The generator works from the wanted type down: it picks a form that can have that type, and
//! shares out a budget of nodes among the form's parts. Every term ends on every input, because
//! loops and recursion count down a variable that nothing else may change, and no cell holds a
//! function. To try other seeds than a test's own, set `WELLTYPED_SEEDS=1000..50000`.

mod case;
mod constants;
mod expressions;
mod functions;
pub mod host;
mod options;
mod outcome;
mod patterns;
mod prims;
mod random;
mod site;
mod staged;
mod statements;
mod tangles;
mod types;

pub use case::{Case, for_each_case, for_each_closed_case, for_each_seed};
pub use constants::{AWKWARD_FLOATS, AWKWARD_INTS};
pub use options::{Feature, Options};
pub use outcome::Outcome;
pub use random::Random;
pub use staged::staged_program;

use site::Site;
use welltyped::{Environment, Scope, SomeRep, SomeTerm, Term, Type};

/// Makes types and terms. The same seed and options give the same ones.
pub struct Generator {
    /// The source of its choices.
    pub random: Random,
    options: Options,
    /// The types that a tangled term mostly keeps to.
    palette: Vec<SomeRep>,
}

impl Generator {
    /// A generator that starts from `seed`.
    pub fn new(seed: u64, options: &Options) -> Self {
        Self::with_random(Random::new(seed), options)
    }

    /// A generator that takes its choices from `random`.
    pub fn with_random(random: Random, options: &Options) -> Self {
        let mut generator = Generator {
            random,
            options: options.clone(),
            palette: Vec::new(),
        };
        if options.tangled {
            generator.palette = generator.related_types();
        }
        generator
    }

    /// A term of the type `rep` over the variables of `scope`. It ends, but unlike the term of a
    /// [`Case`], it may take long to.
    pub fn some_term<G>(&mut self, scope: &Scope<G>, rep: &SomeRep) -> SomeTerm<G> {
        let size = self.options.size / 4 + self.random.below(self.options.size * 3 / 4 + 1);
        let site = Site::new(scope);
        let tangled = self.options.tangled && self.has(Feature::Mutation);
        let start = tangled
            .then(|| self.accumulation(&site, rep, size))
            .flatten();
        start.unwrap_or_else(|| self.expression(&site, rep, size))
    }

    /// [`Generator::some_term`], at Rust types.
    pub fn term<G: Environment, T: Type>(&mut self) -> Term<G, T> {
        typed(self.some_term(&G::scope(), &SomeRep::of::<T>()).downcast())
    }

    fn has(&self, feature: Feature) -> bool {
        self.options.has(feature)
    }

    /// `weight`, or zero without `feature`.
    fn weight(&self, feature: Feature, weight: usize) -> usize {
        weight * usize::from(self.has(feature))
    }

    /// Few names, so that they often shadow each other.
    fn name(&mut self) -> &'static str {
        self.random.pick(&["a", "b", "c", "x", "y", "z", "n", "v"])
    }
}

/// The result of a checked constructor whose parts were made to fit.
#[track_caller]
fn typed<T>(built: Option<T>) -> T {
    built.expect("the generator asks for parts of the right types")
}
