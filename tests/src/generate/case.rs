//! A term with its arguments and the outcome that the evaluator gives it.

use super::outcome::evaluate;
use super::{Generator, Options, Outcome, Site};
use std::ops::Range;
use welltyped::{
    Backend, Binder, Binders, Fault, HNil, Hidden, Limits, Scope, SomeProgram, SomeRep, SomeTerm,
    SomeValue,
};

/// A term that runs quickly on its arguments, and within every limit.
pub struct Case<G> {
    /// The term's variables.
    pub scope: Scope<G>,
    /// The term.
    pub term: SomeTerm<G>,
    /// For each variable, innermost first, a closed term that gives its value and does nothing else.
    pub inputs: Vec<SomeTerm<HNil>>,
    /// What the evaluator makes of the term as it is.
    pub expected: Outcome,
}

impl<G> Case<G> {
    /// The values of the inputs. Any cells in them are new each time.
    pub fn arguments(&self) -> Vec<SomeValue> {
        arguments(&self.inputs)
    }

    /// The outcome on `backend`.
    pub fn run(&self, backend: impl Into<Backend>) -> Outcome {
        self.run_with(|arguments| {
            let program = SomeProgram::new(&self.scope, &self.term, backend)?;
            program.with_limits(Outcome::limits()).call(arguments)
        })
    }

    /// The outcome of evaluating `term`, as it is, in the place of the case's own.
    pub fn run_instead(&self, term: &SomeTerm<G>) -> Outcome {
        self.run_with(|arguments| evaluate(&self.scope, term, arguments, &Outcome::limits()))
    }

    /// The outcome of handing the arguments to `run`.
    pub fn run_with(&self, run: impl FnOnce(&[SomeValue]) -> Result<SomeValue, Fault>) -> Outcome {
        observe(&self.inputs, &Outcome::limits(), run)
    }
}

fn arguments(inputs: &[SomeTerm<HNil>]) -> Vec<SomeValue> {
    let value = |input| evaluate(&Scope::EMPTY, input, &[], &Outcome::limits());
    let values: Result<_, _> = inputs.iter().map(value).collect();
    values.expect("an input only builds a value")
}

fn observe(
    inputs: &[SomeTerm<HNil>],
    limits: &Limits,
    run: impl FnOnce(&[SomeValue]) -> Result<SomeValue, Fault>,
) -> Outcome {
    let arguments = arguments(inputs);
    let mut outcome = Outcome::under(limits, || run(&arguments));
    let changed = arguments.iter().zip(self::arguments(inputs));
    for (after, _) in
        changed.filter(|(after, before)| format!("{after:?}") != format!("{before:?}"))
    {
        outcome
            .afterwards
            .push(Outcome::under(limits, || Ok(after.clone())));
    }
    outcome
}

impl Generator {
    /// A case of the type `rep` over the variables of `scope`.
    pub fn case<G>(&mut self, scope: &Scope<G>, rep: &SomeRep) -> Case<G> {
        let tight = Limits::default().fuel(3_000).memory(1 << 20);
        loop {
            let inputs: Vec<_> = scope.binders().map(|it| self.input(&it.rep)).collect();
            let term = self.some_term(scope, rep);
            let expected = observe(&inputs, &tight, |values| {
                evaluate(scope, &term, values, &tight)
            });
            if !expected.is_exhausted() {
                let scope = scope.clone();
                return Case {
                    scope,
                    term,
                    inputs,
                    expected,
                };
            }
        }
    }

    /// Hands `check` a case of any type, with up to four variables.
    pub fn with_case(&mut self, check: impl for<'g> FnOnce(&Case<Hidden<'g>>)) {
        let names = ["p", "q", "r", "s"].into_iter().take(self.random.below(5));
        let variables: Vec<_> = names.map(|it| Binder::new(it, self.some_type())).collect();
        let rep = self.some_type();
        Binders::declare(variables, |it| {
            check(&self.case(&Scope::EMPTY.enter(it), &rep))
        });
    }

    /// A closed term that gives a value of the type `rep`, and neither faults nor logs.
    pub fn input(&mut self, rep: &SomeRep) -> SomeTerm<HNil> {
        loop {
            let size = self.random.below(8);
            let input = self.introduction(&Site::new(&Scope::EMPTY), rep, size);
            let outcome = Outcome::of_term(&Scope::EMPTY, &input, &[]);
            if outcome.result.is_ok() && outcome.trace.is_empty() {
                return input;
            }
        }
    }
}

/// Hands `check` one case for each seed, with up to four variables.
pub fn for_each_case(
    options: &Options,
    seeds: Range<u64>,
    mut check: impl for<'g> FnMut(&Case<Hidden<'g>>),
) {
    for_each_seed(options, seeds, |generator| generator.with_case(&mut check));
}

/// Hands `check` one case without variables for each seed.
pub fn for_each_closed_case(
    options: &Options,
    seeds: Range<u64>,
    mut check: impl FnMut(&Case<HNil>),
) {
    for_each_seed(options, seeds, |generator| {
        let rep = generator.some_type();
        check(&generator.case(&Scope::EMPTY, &rep));
    });
}

/// Hands `check` a generator for each seed, and names the seed if it panics.
pub fn for_each_seed(options: &Options, seeds: Range<u64>, mut check: impl FnMut(&mut Generator)) {
    struct Blame(u64);
    impl Drop for Blame {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!(
                    "to see this case alone: WELLTYPED_SEEDS={}..{}",
                    self.0,
                    self.0 + 1
                );
            }
        }
    }
    for seed in chosen_seeds().unwrap_or(seeds) {
        let _blame = Blame(seed);
        check(&mut Generator::new(seed, options));
    }
}

fn chosen_seeds() -> Option<Range<u64>> {
    let text = std::env::var("WELLTYPED_SEEDS").ok()?;
    let bounds = text.split_once("..");
    let range = bounds.and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?));
    Some(range.expect("WELLTYPED_SEEDS is a range, such as 0..1000"))
}
