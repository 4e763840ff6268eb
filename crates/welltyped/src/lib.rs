//! Typed embedded languages that rustc checks.
//!
//! A [`Term<G, T>`] is a program that gives a `T`, and whose free variables have the types in the
//! list `G`. rustc rejects a term that is ill-scoped or ill-typed, and any pass that could make one.
//! Terms are data that you can generate, inspect, rewrite, store, and load from text. They run with
//! no type tags: on an evaluator, as closures, or as machine code.
//!
//! ```
//! use welltyped::prelude::*;
//!
//! #[derive(Clone, Type)]
//! struct Order {
//!     price: f64,
//!     count: i64,
//! }
//!
//! // Written in Rust, a term is checked when your crate is built.
//! let total = term! { [order: Order] => order.price * order.count as f64 };
//! let total = total.compile(Closures)?;
//! assert_eq!(total.call(hlist![Order { price: 2.5, count: 4 }])?, 10.0);
//!
//! // Text is checked when it is loaded, and gives the same kind of term.
//! let loader = Loader::new().input::<Order>("order");
//! let is_bulk = loader.load::<bool>("order.count >= 10")?;
//! assert!(is_bulk.eval(hlist![Order { price: 2.5, count: 12 }])?);
//! assert!(loader.load::<bool>("order.count >= 10.0").is_err());
//! # Ok::<(), Diagnostic>(())
//! ```
//!
//! # Where to look
//!
//! | to | start at |
//! | --- | --- |
//! | write a term | [`term!`], or the combinators in [`build`], [`pat`] and [`op`] |
//! | give programs your types and functions | [`derive@Type`], [`host`], [`Library`] |
//! | load text | [`Loader`], [`Diagnostic`], and [`session`] for one entry at a time |
//! | run a term | [`Term::eval`], [`Term::compile`], [`Closures`], [`Program`], [`Fault`] |
//! | bound a run's time and memory | [`Limits`], [`Cancel`] |
//! | run over columns of data | [`Batched`] |
//! | rewrite a term | [`rules!`], [`match_term!`], [`Subst`], [`Term::specialise`] |
//! | write any other pass | [`Term::open`], [`Node`], [`Term::fold`], [`hide`] |
//! | print a term, or watch it reduce | [`Term::display`], [`Term::steps`], [`RustSource`] |
//! | build terms whose types are known only at run time | [`SomeTerm`], [`SomeRep`], [`Scope`] |
//! | write programs that write programs | [`Code`], [`Dyn`], [`staging`] |
//! | declare a typed syntax tree of your own | [`gadt!`], [`match_gadt!`] |
//!
//! A type whose name starts with `Some` has left an index to run time: a [`SomeTerm<G>`] is a
//! `Term<G, T>` for some `T`. Inside a pass, such a type is called [`Hidden`].
//!
//! # Features
//!
//! None is on by default.
//!
//! | feature | adds |
//! | --- | --- |
//! | `jit` | `Jit`, the back end that makes machine code with Cranelift |
//! | `modular` | `modular`: syntax fragments, algebras and their combinators |
//! | `rayon` | batches on several threads |
//! | `serde` | `Term::store` and `Stored`: terms in any serde format |
#![forbid(unsafe_code)]

pub mod gadt;

mod matching;
mod term;

// Terms, and the ways to build them.
pub use welltyped_core::{IntoTerm, Term, build, op, pat};

// Object types, and the host's own.
pub use welltyped_core::{Either, Fields, Fun, Library, Ref, Tuple, Type, Variants, host};
pub use welltyped_macros::Type;

// Environments and variables.
pub use welltyped_core::{Environment, Lookup, Mut, Skip, Var};
pub use welltyped_core::{HCons, HList, HNil, frunk, hlist, typenum};

// Text.
pub use welltyped_check::{Diagnostic, DiagnosticKind, Loader, session};
pub use welltyped_core::{Location, Source};

// Running.
pub use welltyped_compile::Closures;
pub use welltyped_core::{Argument, Arguments, Backend, Detour, Evaluator, Program};
pub use welltyped_core::{Cancel, Fault, FaultKind, Limits};
#[cfg(feature = "jit")]
pub use welltyped_jit::Jit;

// Batches.
pub use welltyped_compile::{Batch, BatchError, Batched, Column, Columns, Repeated};

// The parts of a term, as a pass meets them.
pub use welltyped_core::{
    Args, Arm, Definitions, Effects, Field, Functions, Lambda, Node, Over, Pat, PatNode, Pats,
    Place, PlaceStep, Prim, Value, Variant, View,
};

// Interpreters of your own.
pub use welltyped_core::interpret;

// Proofs, and hidden indices.
pub use welltyped_core::{Extends, Hidden, Is, Parallel, hide, with_stack};

// Types and scopes, described at run time.
pub use welltyped_core::{Binder, Binders, Binding, Scope};
pub use welltyped_core::{DataType, DataVariant, Rep, Shape, Style};

// The same things, with their types left to run time.
pub use welltyped_core::{
    Atom, SomeArm, SomeLambda, SomePat, SomePlace, SomePrim, SomeProgram, SomeRep, SomeTerm,
    SomeValue,
};

// Rewriting and specialising.
pub use welltyped_core::{Inputs, Known, Rewritten, Rules, Stop, Subst, Varying};

// Printing, stepping and storing.
pub use welltyped_core::{PrintError, Printer, Redex, Reduction, RustSource, Steps};
#[cfg(feature = "serde")]
pub use welltyped_core::{StoreError, StoreErrorKind, Stored};

// Staging.
pub use welltyped_core::{Code, Dyn, staging};

#[cfg(feature = "modular")]
#[doc(inline)]
pub use welltyped_modular as modular;

// For the macros' expansions and the tests. Not part of the stable interface.
#[doc(hidden)]
pub use {
    welltyped_compile::InstructionSet,
    welltyped_core::{derive, expansion},
    welltyped_macros::{expand_match_term, expand_rules, expand_term},
};

/// What most programs need: `use welltyped::prelude::*;`.
pub mod prelude {
    pub use crate::Either::{self, Left, Right};
    #[cfg(feature = "jit")]
    pub use crate::Jit;
    pub use crate::gadt::{Carry, Same};
    pub use crate::{BatchError, Batched, Repeated};
    pub use crate::{Cancel, Closures, Evaluator, Fault, FaultKind, Limits, Program};
    pub use crate::{Code, Dyn, Fields, Fun, Ref, Term, Type, Variants};
    pub use crate::{Diagnostic, DiagnosticKind, Library, Loader};
    pub use crate::{HCons, HList, HNil, hlist};
    pub use crate::{Known, Rules, Varying};
    pub use crate::{build, gadt, host, match_gadt, match_term, op, pat, rules, staging, term};
}
