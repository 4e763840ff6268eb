//! Builds the trusted layers by themselves. Imports do not show a call of an inherent method that a
//! later layer defines, but this fails to compile if there is one.
#![allow(unused, missing_docs)]

#[path = "../src/kernel/mod.rs"]
mod kernel;
#[path = "../src/runtime/mod.rs"]
mod runtime;
#[path = "../src/support/mod.rs"]
mod support;

use frunk::HNil;
use kernel::{Node, Rep, Term, Value};

#[test]
fn a_term_can_be_made_and_opened_with_no_later_layer() {
    let term = Term::<HNil, i64>::new(Rep::of(), Node::Lit(Value::new(7)));
    assert!(term.open(|node| matches!(node, Node::Lit(value) if value.erased().bits == 7)));
}
