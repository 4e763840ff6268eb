//! Programs that write, run and inspect programs: combinators, and helpers for generators.
//!
//! ```
//! # use welltyped_core as welltyped;
//! use welltyped::staging::{quote, run};
//! use welltyped::{Code, HList, HNil, Term, build::*, hlist, pat, typenum::U0};
//!
//! fn power<G, E>(n: u32, x: Term<G, Code<E, i64>>) -> Term<G, Code<E, i64>> {
//!     match n {
//!         0 => quote(|_| lit(1)),
//!         _ => quote(|q| q.splice(x.clone()) * q.splice(power(n - 1, x))),
//!     }
//! }
//!
//! // quote { |z: i64| ~power(3, quote { z }) }
//! let z = quote::<_, HList![i64], _>(|_| Term::var::<U0>());
//! let cube = quote::<HNil, HNil, _>(|q| lambda((pat::bind("z"),), q.splice(power(3, z))));
//! assert_eq!(cube.eval(hlist![])?.to_string(), "|z: i64| z * (z * (z * 1))");
//! assert_eq!(call(run(cube), (lit(5),)).eval(hlist![]), Ok(125));
//! # Ok::<(), welltyped_core::Fault>(())
//! ```
//!
//! Each form is a primitive, so back ends and passes need to know nothing of staging. A quote holds
//! its text as a [`Template`], and its arguments are what it splices and persists.
#![forbid(unsafe_code)]

mod absorb;
mod block;
mod build;
mod copy;
mod environments;
mod form;
mod fragment;
mod gaps;
mod handles;
mod images;
mod link;
mod matching;
mod meaning;
mod parser;
mod patterns;
mod solve;
mod substitution;
mod subterms;
mod variables;

pub use block::{Block, Parameters, generate};
pub use build::{DynQuote, Quote, Staged, dyn_, lift, quote, run, run_or, to_dyn, type_of, value};
pub use environments::{StagedCode, Within};
pub use form::{Persisted, Stage, Template};
pub use parser::parser;
pub use patterns::{Holes, failed, quoted, quoted_dyn};
pub use substitution::{CodeSubst, Replacement, Substitution};

pub(crate) use fragment::Fragment;
#[cfg(feature = "serde")]
pub(crate) use fragment::or_failed;
pub(crate) use link::variable_of;
pub(crate) use solve::wrong_splice;
pub(crate) use subterms::subterms_at_holes;

use crate::kernel::AnyTerm;
use crate::{Node, SomePrim};

/// The primitive and its arguments, if `term` applies one.
pub(crate) fn as_application(term: &AnyTerm) -> Option<(SomePrim, Vec<AnyTerm>)> {
    term.open(|term| {
        term.open(|node| match node {
            Node::Prim(prim, args) => Some((
                SomePrim::clone(prim),
                args.terms().iter().map(AnyTerm::from).collect(),
            )),
            _ => None,
        })
    })
}
