//! Which or-patterns become several arms.

use welltyped_syntax::{Child, ErrorKind, Options, PatId, PatKind};

/// For each arm that `arm` becomes, the alternatives that it takes.
fn arms(arm: &str) -> Result<Vec<String>, ErrorKind> {
    let parsed = Options::TEXT.parse_arms(arm).unwrap();
    let (tree, first) = (&parsed.tree, parsed.root[0]);
    let binds =
        |id: PatId| !matches!(&tree[id].kind, PatKind::Name { ident, .. } if ident.name == "None");
    let choices = tree.choices(first.pattern, first.guard.is_some(), binds);
    let taken = |choice: welltyped_syntax::Choice| {
        let texts = tree
            .descendants(Child::Pat(first.pattern))
            .filter_map(|node| match node {
                Child::Pat(id) if choice.resolve(id) != id => {
                    Some(&arm[tree[choice.resolve(id)].span.range()])
                }
                _ => None,
            });
        texts.collect::<Vec<_>>().join(" ")
    };
    Ok(choices
        .map_err(|error| error.kind)?
        .into_iter()
        .map(taken)
        .collect())
}

#[test]
fn what_a_typed_pattern_can_express_stays_whole() {
    for arm in [
        "1 | 2 if g => 0",
        "(None, a) | (_, a) => 0",
        "(a, b, 0) | (0, a, b) => 0",
        "Left(n) | Right(n) if n > 0 => 0",
        "A { x, .. } | B { y: x, z: 0 } => 0",
    ] {
        assert_eq!(arms(arm).unwrap(), [""], "{arm}");
    }
}

#[test]
fn another_order_or_a_guard_splits_it() {
    assert_eq!(arms("(a, b) | (b, a) => 0").unwrap(), ["(a, b)", "(b, a)"]);
    assert_eq!(
        arms("(a, _) | (_, a) if a => 0").unwrap(),
        ["(a, _)", "(_, a)"]
    );
    assert_eq!(
        arms("A { x, y } | B { x, y } => 0").unwrap(),
        ["A { x, y }", "B { x, y }"]
    );
}

#[test]
fn the_leftmost_choice_changes_slowest() {
    assert_eq!(
        arms("((a, _) | (_, a), 1 | 2, (b, _) | (_, b)) if g => 0").unwrap(),
        [
            "(a, _) (b, _)",
            "(a, _) (_, b)",
            "(_, a) (b, _)",
            "(_, a) (_, b)"
        ]
    );
}

#[test]
fn too_many_choices_are_past_a_limit() {
    let arm = |parts: usize| format!("({}) => 0", "(a, b) | (b, a), ".repeat(parts));
    assert_eq!(arms(&arm(8)).unwrap().len(), 256);
    assert_eq!(arms(&arm(60)), Err(ErrorKind::Limit));
}
