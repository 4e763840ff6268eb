//! What `{:?}` shows of the things that a pass or a host holds.

use welltyped::prelude::*;
use welltyped::{Rep, Scope};

#[test]
fn a_node_shows_its_parts_without_its_proofs() {
    let term = term! { [] => while 1 < 2 {} };
    let shown = term.open(|node| format!("{node:?}"));
    assert!(
        shown.starts_with("While(") && shown.contains("1 < 2"),
        "{shown}"
    );
    assert!(!shown.contains("Is"), "{shown}");
}

#[test]
fn a_scope_lists_its_variables() {
    let scope = Scope::EMPTY.push_mut("total", Rep::<Vec<f64>>::of());
    assert_eq!(format!("{scope:?}"), "[mut total: Vec<f64>]");
}

#[test]
fn a_struct_that_holds_a_program_can_derive_debug() {
    #[derive(Debug)]
    struct Rule(Program<HNil, i64>);

    let rule = Rule(term! { [] => 1 }.compile(Closures).unwrap());
    assert_eq!(format!("{rule:?}"), "Rule(Program { .. })");
    assert_eq!(rule.0.call(hlist![]), Ok(1));
}
