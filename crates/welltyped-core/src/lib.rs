//! The kernel, terms, evaluator and transformations of welltyped.
//!
//! Depend on the `welltyped` crate, which re-exports what users need of this one.

pub mod build;
#[doc(hidden)]
pub mod expansion;
pub mod gadt;
pub mod host;
pub mod op;
pub mod pat;
pub mod staging;

mod builtin;
mod checked;
mod compare;
mod dag;
mod debug;
mod detour;
mod effects;
mod either;
mod equality;
mod eval;
mod fault;
mod index;
mod kernel;
mod library;
mod limits;
mod list;
mod location;
mod optimise;
mod outline;
mod overload;
mod parts;
mod print;
mod rebuild;
mod rename;
mod rewrite;
mod run;
mod rust;
mod scalar;
mod show;
mod stack;
mod step;
#[cfg(feature = "serde")]
mod store;
mod subst;
mod traverse;

pub use detour::Detour;
pub use effects::Effects;
pub use either::Either;
pub use fault::{Fault, FaultKind};
pub use frunk::{self, HCons, HList, HNil, hlist};
pub use index::{Lookup, Skip};
pub use kernel::{
    Args, Argument, Arguments, Arm, Atom, Backend, Binder, Binders, Binding, Code, DataType,
    DataVariant, Definitions, Dyn, Environment, Extends, Field, Fun, Functions, Hidden, Is, Lambda,
    Mut, Node, Over, Parallel, Pat, PatNode, Pats, Place, PlaceStep, Prim, Program, Ref, Rep,
    Scope, Shape, SomeArm, SomeLambda, SomePat, SomePlace, SomePrim, SomeProgram, SomeRep,
    SomeTerm, SomeValue, Style, Term, Tuple, Type, Value, Var, Variant, View, hide,
};
#[doc(hidden)]
pub use kernel::{ScopedTerm, SomeScope};
pub use library::Library;
pub use limits::{Cancel, Limits};
pub use location::{Location, Source};
pub use optimise::{Inputs, Known, Varying};
pub use overload::IntoTerm;
pub use parts::{Fields, Variants};
pub use print::{PrintError, Printer};
pub use rewrite::{Rewritten, Rules, Stop};
pub use run::Evaluator;
pub use rust::RustSource;
pub use stack::with_stack;
pub use step::{Redex, Reduction, Steps};
#[cfg(feature = "serde")]
pub use store::{StoreError, StoreErrorKind, Stored};
pub use subst::Subst;
pub use typenum;

/// What `#[derive(Type)]` expands to. Not part of the stable interface.
#[doc(hidden)]
pub mod derive {
    pub use crate::kernel::{
        Bridge, Data, Description, FieldDescription, FieldReader, Form, VariantDescription,
    };
    pub use crate::parts::{Constructor, Member, UnitConstructor};
}

/// What back ends are written against. Not part of the stable interface.
#[doc(hidden)]
pub mod raw {
    pub use crate::kernel::{
        CallFn, Charge, Class, CompileFn, Context, Executable, Formula, Header, Obj, RECORD, Raw,
        Record, Sequence, Storage,
    };
    pub use crate::scalar::Trap;
}
