//! All that can be seen of a run.

use super::{Feature, Generator, Options, Site, host, typed};
use welltyped::{
    Backend, Evaluator, Fault, FaultKind, Limits, Scope, Shape, SomeProgram, SomeTerm, SomeValue,
};

/// What a run gave and did. Two runs agree when their outcomes are equal.
#[derive(Clone, PartialEq, Debug)]
pub struct Outcome {
    /// The value as `{:?}` prints it, which tells all floats apart but the NaNs. Or the fault's
    /// kind and message.
    pub result: Result<String, (FaultKind, String)>,
    /// The calls to effectful host functions, in order.
    pub trace: Vec<String>,
    /// What calling each function in the value gives, and what the arguments hold afterwards.
    pub afterwards: Vec<Outcome>,
}

impl Outcome {
    /// Far more than a case needs, so that a wrong back end fails instead of hanging.
    pub fn limits() -> Limits {
        Limits::default().fuel(5_000_000).memory(256 << 20)
    }

    /// The outcome of `run`, which must call host functions on this thread only.
    pub fn of(run: impl FnOnce() -> Result<SomeValue, Fault>) -> Self {
        Self::under(&Self::limits(), run)
    }

    /// The outcome of evaluating `term` as it is, with one argument for each variable of `scope`.
    pub fn of_term<G>(scope: &Scope<G>, term: &SomeTerm<G>, arguments: &[SomeValue]) -> Self {
        Self::of(|| evaluate(scope, term, arguments, &Self::limits()))
    }

    pub(super) fn under(limits: &Limits, run: impl FnOnce() -> Result<SomeValue, Fault>) -> Self {
        host::take_trace();
        Self::after(limits, run())
    }

    fn after(limits: &Limits, result: Result<SomeValue, Fault>) -> Self {
        let mut outcome = Outcome {
            result: match &result {
                Ok(value) => Ok(format!("{value:?}")),
                Err(fault) => Err((fault.kind(), fault.message().to_owned())),
            },
            trace: host::take_trace(),
            afterwards: Vec::new(),
        };
        let mut pending: Vec<SomeValue> = result.into_iter().collect();
        while let Some(value) = pending.pop() {
            pending.extend((0..value.part_count()).filter_map(|index| value.part(index)));
            if let Shape::Fun(params, _) = value.rep().shape() {
                let mut generator =
                    Generator::new(0, &Options::all().without(&[Feature::PartialMatches]));
                let arguments = generator.expressions(&Site::new(&Scope::EMPTY), params, 0);
                let call = typed(SomeTerm::lit(&value).call(arguments));
                let called = Self::after(limits, evaluate(&Scope::EMPTY, &call, &[], limits));
                outcome.afterwards.push(called);
            }
        }
        outcome
    }

    /// Whether a resource ran out, which back ends need not agree on.
    pub fn is_exhausted(&self) -> bool {
        use FaultKind::{Depth, Fuel, Memory};
        matches!(self.result, Err((Fuel | Depth | Memory, _)))
            || self.afterwards.iter().any(Self::is_exhausted)
    }
}

pub(super) fn evaluate<G>(
    scope: &Scope<G>,
    term: &SomeTerm<G>,
    arguments: &[SomeValue],
    limits: &Limits,
) -> Result<SomeValue, Fault> {
    let program = SomeProgram::new(scope, term, Backend::from(Evaluator).unoptimised())?;
    program.with_limits(limits.clone()).call(arguments)
}
