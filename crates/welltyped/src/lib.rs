//! Typed embedded languages that rustc checks.
#![forbid(unsafe_code)]

pub mod gadt;

mod matching;
mod term;

pub use welltyped_check::{Diagnostic, DiagnosticKind, Loader, session};
#[doc(hidden)]
pub use welltyped_compile::InstructionSet;
pub use welltyped_compile::{Batch, BatchError, Batched, Closures, Column, Columns, Repeated};
pub use welltyped_core::{
    Args, Argument, Arguments, Arm, Atom, Backend, Binder, Binders, Binding, Cancel, Code,
    DataType, DataVariant, Definitions, Dyn, Effects, Either, Environment, Evaluator, Extends,
    Fault, FaultKind, Field, Fun, Functions, HCons, HList, HNil, Hidden, IntoTerm, Is, Lambda,
    Library, Limits, Location, Lookup, Mut, Node, Over, Parallel, Pat, PatNode, Pats, Place, Prim,
    Program, Ref, Rep, Scope, Shape, Skip, SomeArm, SomeLambda, SomePat, SomePlace, SomePrim,
    SomeProgram, SomeRep, SomeTerm, SomeValue, Source, Step, Style, Subst, Term, Tuple, Type,
    Value, Var, Variant, View, build, frunk, hide, hlist, host, op, pat, staging, typenum,
    with_stack,
};
pub use welltyped_core::{Detour, Fields, Inputs, Known, Unknown, Variants};
pub use welltyped_core::{
    PrintError, Printer, Redex, Reduction, Rewritten, Rules, RustSource, Steps, Stop,
};
#[cfg(feature = "serde")]
pub use welltyped_core::{StoreError, StoreErrorKind, Stored};
#[doc(hidden)]
pub use welltyped_core::{derive, expansion};
#[cfg(feature = "jit")]
pub use welltyped_jit::Jit;
pub use welltyped_macros::Type;
#[doc(hidden)]
pub use welltyped_macros::{expand_match_term, expand_rules, expand_term};
#[cfg(feature = "modular")]
#[doc(inline)]
pub use welltyped_modular as modular;

/// What most programs need: `use welltyped::prelude::*;`.
pub mod prelude {
    pub use crate::Either::{self, Left, Right};
    #[cfg(feature = "jit")]
    pub use crate::Jit;
    pub use crate::gadt;
    pub use crate::gadt::{Carry, Same};
    pub use crate::{BatchError, Batched, Repeated};
    pub use crate::{Cancel, Closures, Evaluator, Fault, FaultKind, Limits, Program};
    pub use crate::{Code, Dyn, Fun, Ref, Rules, Term, Type};
    pub use crate::{Diagnostic, DiagnosticKind, Loader};
    pub use crate::{Fields, Variants};
    pub use crate::{HCons, HList, HNil, hlist, match_term, rules, term};
    pub use crate::{Known, Unknown};
    pub use crate::{Library, build, host, op, pat, staging};
}
