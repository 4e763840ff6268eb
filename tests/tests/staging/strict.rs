//! Warnings about what only a run can check, and strict mode.

use std::sync::{Arc, Mutex};

use welltyped::prelude::*;
use welltyped_tests::cases;

fn warnings(text: &str) -> Vec<Diagnostic> {
    let found = Arc::new(Mutex::new(Vec::new()));
    let sink = found.clone();
    let loader = Loader::new().on_warning(move |it| sink.lock().unwrap().push(it));
    let _ = loader.load_any(text).unwrap();
    std::mem::take(&mut found.lock().unwrap())
}

#[test]
fn a_warning_is_an_error_in_strict_mode() {
    let holes = |arm: &str| {
        format!(
            "match (quote {{ 1 == 2 }}, quote {{ 3 == 4 }}) {{ (quote {{ ~a == ~b }}, quote {{ ~_ == ~c }}) => {arm}, _ => true }}"
        )
    };
    let programs = [
        (holes("run(quote { ~a == ~c })"), "only this match knows the type of"),
        (holes("run(quote { ~a + ~b == ~a })"), "only a run can tell whether this type has `+`"),
        ("match quote { 1 == 2 } { quote { ~lit(a) == ~_ } => run_or(dyn { 1 }, a) == a, _ => true }".into(), "`run_or` cannot check for a type"),
(holes("run(quote { ~a < ~b })"), "only a run can tell whether this type can be compared"),
        (holes("{ let f = |x| x; run(quote { f(~a) == ~b }) }"), "a function or a cell cannot pass between stages"),
        ("dyn { let t = ~parse(\"1\"); ~quote { t } }".into(), "a `quote` relies on a type that only a splice in `dyn` decides"),
        (
            "fn wrap<G>(c: Code<G, i64>) -> Dyn { dyn { c } } run_or(wrap(quote { x }), quote { 0 })".into(),
            "this may be given code whose environment is a parameter",
        ),
        (
            "let bind = |c: Code<{n: i64}, ()>| quote { let n = 0; ~c }; quote { let mut n = 0; ~bind(quote { n = 1 }) }".into(),
            "this code may assign `n`",
        ),
        (
            "const R: Ref<i64> = Ref::new(0); ~{ R.set(1); quote { R.get() } }".into(),
            "the code of this splice may hold its own copy of a `const`",
        ),
    ];
    for (text, message) in programs {
        let [warning] = &warnings(&text)[..] else {
            panic!("{text}: {:?}", warnings(&text));
        };
        assert!(warning.message().starts_with(message), "{warning}");
        assert!(warning.to_string().starts_with("warning["), "{warning}");
        let error = Loader::new().strict(true).load_any(&text).unwrap_err();
        assert_eq!(
            error.to_string(),
            warning.to_string().replacen("warning", "error", 1)
        );
    }
}

#[test]
fn the_programs_of_the_papers_have_no_warning() {
    for case in ["papers", "staging"].into_iter().flat_map(cases::read) {
        if !case.expected.starts_with("error") {
            let found = warnings(&case.source);
            assert!(found.is_empty(), "{}: {found:?}", case.name);
        }
    }
}

#[test]
fn parse_is_as_strict_as_its_loader() {
    let text = r#"type_of(parse("match quote { 1 == 2 } { quote { ~a == ~b } => run(quote { ~a + ~b == ~a }), _ => true }"))"#;
    for (strict, expected) in [(false, "bool"), (true, "Failed")] {
        let term = Loader::new().strict(strict).load::<String>(text).unwrap();
        assert_eq!(term.eval(hlist![]).unwrap(), expected);
    }
}
