//! The language's example programs parse.

use welltyped_syntax::{Child, ErrorKind, Span, Tree, parse};

/// Each case's name, program and expected outcome.
fn cases() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let files = [
        include_str!("../../cases/core.cases"),
        include_str!("../../cases/data.cases"),
        include_str!("../../cases/staging.cases"),
        include_str!("../../cases/inspection.cases"),
    ];
    files
        .into_iter()
        .flat_map(|file| file.split("=== ").skip(1))
        .map(|case| {
            let (name, rest) = case.split_once('\n').unwrap();
            let (program, expected) = rest.split_once("\n--- ").unwrap();
            (name, program, expected)
        })
}

fn span(tree: &Tree, node: Child) -> Span {
    match node {
        Child::Expr(id) => tree[id].span,
        Child::Pat(id) => tree[id].span,
        Child::Type(id) => tree[id].span,
    }
}

#[test]
fn only_cases_that_expect_a_syntax_error_get_one() {
    assert!(cases().count() > 100);
    for (name, program, expected) in cases() {
        let may_fail = expected.starts_with("error:") && expected.contains("syntax");
        match parse(program) {
            Ok(_) => assert_ne!(expected.trim(), "error: syntax", "{name}"),
            Err(error) => assert!(
                may_fail && error.kind == ErrorKind::Syntax,
                "{name}: {error}"
            ),
        }
    }
}

#[test]
fn the_walk_reaches_every_node_and_spans_nest() {
    for (name, program, _) in cases() {
        let Ok(parsed) = parse(program) else { continue };
        let tree = &parsed.tree;
        let nodes: Vec<_> = tree.descendants(Child::Expr(parsed.root)).collect();
        assert_eq!(
            nodes.len(),
            tree.exprs().len() + tree.pats().len() + tree.types().len(),
            "{name}"
        );
        for node in nodes {
            for child in tree.children(node) {
                assert_eq!(
                    span(tree, node).to(span(tree, child)),
                    span(tree, node),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn a_program_cut_between_words_parses_or_is_incomplete() {
    for (_, program, _) in cases().filter(|(_, program, _)| parse(program).is_ok()) {
        for (cut, _) in program.match_indices([' ', '\n']) {
            if let Err(error) = parse(&program[..cut]) {
                assert!(error.incomplete, "{}: {error}", &program[..cut]);
            }
        }
    }
}

#[test]
fn any_one_typo_gives_a_tree_or_an_error_inside_the_source() {
    let typos = [
        "", "(", "}", "\"", "\\", "'", "#", "~", "..", "|", "<", "é", "“", "r#", "0x", "/*", "!",
    ];
    for (_, program, _) in cases() {
        for (count, (at, character)) in program.char_indices().enumerate() {
            let typo = typos[count % typos.len()];
            let source = format!(
                "{}{typo}{}",
                &program[..at],
                &program[at + character.len_utf8()..]
            );
            if let Err(error) = parse(&source) {
                let mut spans = error
                    .label
                    .iter()
                    .map(|label| label.span)
                    .chain([error.span]);
                assert!(
                    spans.all(|span| source.get(span.range()).is_some()),
                    "{source}"
                );
            }
        }
    }
}
