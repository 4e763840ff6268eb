//! Languages that gain a construct or an analysis without edits to the code that exists.
//!
//! Use this crate as `welltyped::modular`, with the feature `modular`.
//!
//! - A [`Fragment`](trait@Fragment) is a plain enum of related constructs. [`language!`] sums
//!   fragments, and a [`Tree`] is a program in such a language. [`values!`] sums types of values.
//! - An [`Analysis`] is a context value with an [`Algebra`] for each fragment.
//!   [`Tree::fold`] runs it.
//! - [`update`], [`switch`], [`Tree::transform`] and [`Tree::sequence`] make new passes from old.
//! - [`stock`] has four fragments, with a checker, an evaluator, a printer and a bridge to `Term`.
//!
//! ```
//! # use welltyped_modular::*;
//! use stock::{Arith, Boolean};
//!
//! language!(Calculator = [Arith, Boolean]);
//!
//! let one: Tree<Calculator> = Arith::num(1);
//! let tree = Boolean::if_(Boolean::bool(true), one + 2, Arith::num(0));
//! assert_eq!(tree.to_string(), "if true { 1 + 2 } else { 0 }");
//! assert_eq!(tree.eval()?.expect::<i64>()?, 3);
//! # Ok::<(), Error>(())
//! ```
#![forbid(unsafe_code)]

// The derive names this crate by its outside name.
extern crate self as welltyped_modular;

pub mod stock;

mod algebra;
mod analyses;
mod combinators;
mod env;
mod error;
mod fold;
mod fragment;
mod language;
mod name;
mod sequence;
mod transform;
mod tree;
mod values;

pub use algebra::{Algebra, Analysis, CoveredBy, Outcome, Semantics, Sum};
pub use combinators::{Fallback, Override, Switch, Update, switch, update};
pub use env::Env;
pub use error::{Error, ErrorKind};
pub use fold::Fold;
pub use fragment::{Fragment, Syntax};
pub use language::{Has, Language, Layer};
pub use name::Name;
pub use sequence::Noted;
pub use transform::{Fits, FitsWithout};
pub use tree::Tree;
pub use values::{Holds, Values};
pub use welltyped_macros::Fragment;

/// What the macros expand to. Not part of the stable interface.
#[doc(hidden)]
pub mod __private {
    pub use frunk::Coprod;
    pub use frunk::coproduct::{CNil, Coproduct};
}
