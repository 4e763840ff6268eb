//! The kernel, terms, evaluator and transformations of welltyped.
//!
//! Depend on the `welltyped` crate, which re-exports what users need of this one.

// The layers, from the bottom up. Each imports only those before it, and a test holds it to that.
mod support;

mod runtime;

mod kernel;

mod language;

mod evaluate;

mod passes;

pub mod staging;

mod output;

mod macro_support;

pub use evaluate::{Evaluator, interpret};
pub use frunk::{self, HCons, HList, HNil, hlist};
#[doc(hidden)]
pub use kernel::ScopedTerm;
pub use kernel::{
    Args, Arm, Binders, Binding, Extends, Field, Functions, Hidden, Is, Lambda, Mut, Node, Over,
    Parallel, Pat, PatNode, Pats, Place, PlaceStep, Prim, Program, Rep, Scope, SomeArm, SomeLambda,
    SomePat, SomePlace, SomeTerm, Term, Tuple, Value, Var, Variant, View, hide,
};
pub use language::{Definitions, Environment, Fields, IntoTerm, Library, Lookup, Skip, Variants};
pub use language::{build, host, op, pat};
#[doc(hidden)]
pub use macro_support::expansion;
pub use macro_support::gadt;
pub use output::{PrintError, Printer, Redex, Reduction, RustSource, Steps};
#[cfg(feature = "serde")]
pub use output::{StoreError, StoreErrorKind, Stored};
pub use passes::{Inputs, Known, Rewritten, Rules, Stop, Subst, Varying};
pub use runtime::{
    Argument, Arguments, Atom, Backend, Binder, Cancel, Code, DataType, DataVariant, Detour, Dyn,
    Effects, Either, Fault, FaultKind, Fun, Limits, Ref, Shape, SomePrim, SomeProgram, SomeRep,
    SomeValue, Style, Type,
};
#[doc(hidden)]
pub use runtime::{CodeEnvironment, CodeVariable, EnvironmentRest, SomeScope, VariableOrigin};
pub use support::{Location, Source, with_stack};
pub use typenum;

/// What `#[derive(Type)]` expands to. Not part of the stable interface.
#[doc(hidden)]
pub mod derive {
    pub use crate::language::parts::{Constructor, Member, UnitConstructor};
    pub use crate::runtime::{
        Bridge, Data, Description, FieldDescription, FieldReader, Form, VariantDescription,
    };
}

/// What back ends are written against. Not part of the stable interface.
#[doc(hidden)]
pub mod raw {
    pub use crate::kernel::CompileFn;
    pub use crate::runtime::{
        CallFn, Charge, Class, Context, Executable, Formula, Header, Obj, RECORD, Raw, Record,
        Sequence, Storage, Trap,
    };
}
