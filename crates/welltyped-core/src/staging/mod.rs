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
//! # How it works
//!
//! Each staging form is a primitive, so back ends and passes need to know nothing of staging. A quote
//! holds its text as a [`Template`]: a term with a numbered *placeholder* wherever it splices code or
//! uses a value of the stage before. Those are the primitive's arguments. So `quote { ~c * k }` is
//! the template `splice(0) * persist(1)`, applied to `c` and `k`.
//!
//! Evaluating a quote copies nothing. The code value is the template with its arguments, so a
//! generator builds a graph, in time linear in the quotes that it evaluates. When the code is run,
//! printed, compared or matched, it is *linked*: one pass copies the graph into a single term, fills
//! each placeholder, and renumbers the variables. With `c = quote { 1 + 2 }` and `k = 5`, that gives
//! `(1 + 2) * 5`. Linking uses only the constructors that check types and scope, so it gives a
//! well-typed term or a `stage` fault.
//!
//! In `dyn { ~a + ~b }` the types are not known until `a` and `b` are. Its template has type
//! variables, which are *solved* by unifying them with the types of the spliced code, and `+` is
//! then looked up. A code pattern is a template with holes, which is *matched* against linked code.
//!
//! A type that only a match knows is such a variable too. The holes carry what the match found to
//! the quotes of its arm, as hidden arguments called *witnesses*.
#![forbid(unsafe_code)]

mod arguments;
mod block;
mod boxing;
mod build;
mod constraints;
mod copy;
mod environments;
mod form;
mod fragment;
mod handles;
mod link;
mod matching;
mod meaning;
mod parser;
mod patterns;
mod placeholders;
mod renaming;
mod solve;
mod substitution;
mod subterms;
mod variables;
mod witness;

pub use block::{Block, Parameters, generate};
pub use build::{DynQuote, Quote, Staged, dyn_, lift, quote, run, run_or, to_dyn, type_of, value};
pub use environments::{StagedCode, Within};
pub use form::{Persisted, Stage, Template};
pub use parser::parser;
pub use patterns::{Holes, failed, quoted, quoted_dyn};
pub use substitution::{CodeSubst, Replacement, Substitution};

pub(crate) use boxing::unboxed;
pub(crate) use fragment::{NODE_BYTES, SomeCode, or_failed};
pub(crate) use link::variable_of;
pub(crate) use subterms::subterms_at_holes;

use crate::kernel::{AnyTerm, Node};
use crate::runtime::SomePrim;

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
