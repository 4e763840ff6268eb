//! Free names.

use welltyped_syntax::{ExprKind, Ident, parse};

fn joined(names: Vec<&Ident>) -> String {
    names
        .iter()
        .map(|ident| ident.name.as_str())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_binder_has_its_own_scope() {
    for (source, expected) in [
        ("let a = a + b; a + b", "a b"),
        ("{ let a = 1; a } (|b| b + c, a)", "c a"),
        ("f(); fn f(x: T) { g(x, y) } fn g() {}", "y"),
        ("if let Some(a) = b { a } else { c }", "b Some c"),
        ("if let a = b { a } else { a }", "b a"),
        (
            "match v { LIMIT => a, n @ 0..=TOP if n > m => n }",
            "v LIMIT a TOP m",
        ),
        ("for i in 0..i { i.f(j).g; i64::MAX }", "i j"),
        ("match c { quote { |x| ~a + x + y } => a }", "c y"),
        ("let P { x, .. } = P { y, z: 1 }; x", "y"),
    ] {
        let parsed = parse(source).unwrap();
        assert_eq!(
            joined(parsed.tree.free_names(parsed.root)),
            expected,
            "{source}"
        );
    }
}

#[test]
fn an_item_mentions_its_siblings_and_itself() {
    let parsed = parse("const A: i64 = f(B); fn f(n: i64) -> i64 { f(n) + A }").unwrap();
    let ExprKind::Block(block) = &parsed.tree[parsed.root].kind else {
        panic!()
    };
    let names: Vec<_> = block
        .items
        .iter()
        .map(|item| joined(parsed.tree.free_names_of_item(item)))
        .collect();
    assert_eq!(names, ["f B", "f A"]);
}
