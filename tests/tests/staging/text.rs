//! Staged text: its errors, and what the passes make of it.

use welltyped::prelude::*;
use welltyped::{Scope, SomeProgram, SomeTerm};
use welltyped_tests::cases::{self, Case};

fn rejection(text: &str) -> String {
    let error = Loader::new().load_any(text).unwrap_err();
    let (_, column) = error.location().unwrap().line_and_column();
    format!("{} at {column}: {}", error.kind(), error.message())
}

#[test]
fn errors_name_the_variable_and_point_at_the_place() {
    let examples = [
        (
            "run(quote { y + 1 })",
            "scope at 13: this code uses the variable `y`, but closed code is needed here",
        ),
        (
            "quote { |x: i64| ~lift(x) }",
            "stage at 24: `x` has no value yet when this runs",
        ),
        (
            "fn f(c: Code<{x: i64}, i64>) {} f(quote { z })",
            "scope at 43: this code uses the variable `z`, which is not in its environment, `{x: i64}`",
        ),
        (
            "fn f<G>(c: Code<G, i64>) { run(c); }",
            "scope at 32: this code may use the variables of `G`, but its place offers none of them",
        ),
        (
            "let c = quote { x + 1 }; quote { |x: bool| ~c }",
            "type at 44: this code uses `x` as `i64`, but here it is `bool`",
        ),
        (
            "let r = Ref::new(quote { 1 }); quote { |x: i64| ~{ r.set(quote { x }); quote { 2 } } }",
            "scope at 66: code that uses `x` would escape its binder through `r`",
        ),
        (
            "let c: Code<{x: i64, ..}, bool> = 1;",
            "type at 35: expected `Code<{x: i64, ..}, bool>`, found `i64`",
        ),
        ("quote { ~1 }", "type at 10: expected code, found `i64`"),
        (
            "subst(quote { x }, quote { 1 })",
            "syntax at 20: expected a name, `=` and the code to put in its place",
        ),
        (
            "let c: Code = 1;",
            "type at 8: this type is written `Code<T>` or `Code<{x: i64}, T>`",
        ),
    ];
    for (text, expected) in examples {
        assert_eq!(rejection(text), expected);
    }
}

#[test]
fn a_programs_type_shows_its_free_names() {
    let type_of = |text| Loader::new().type_of(text).unwrap();
    assert_eq!(
        type_of("quote { if b { a + 1 } else { 0 } }"),
        "Code<{a: i64, b: bool}, i64>"
    );
    assert_eq!(
        type_of("(quote { quote { x * 2.0 } }, dyn { 1 }, |d: Dyn<{s: String}>| ())"),
        "(Code<Code<{x: f64}, f64>>, Dyn, fn(Dyn<{s: String}>))"
    );
    assert_eq!(type_of("Some(1)"), "Option<i64>");
}

fn staged_cases() -> impl Iterator<Item = (Case, SomeTerm<HNil>)> {
    let cases = [
        "staging",
        "inspection",
        "environments",
        "code_patterns",
        "papers",
        "places",
        "hidden_types",
        "kept_environments",
    ]
    .into_iter()
    .flat_map(cases::read);
    let values = cases.filter(|case| !case.expected.starts_with("error"));
    values.map(|case| {
        let term = Loader::new().load_any(&case.source).unwrap();
        (case, term)
    })
}

fn value_of(term: &SomeTerm<HNil>) -> String {
    format!(
        "{:?}",
        SomeProgram::new(&Scope::EMPTY, term, Evaluator)
            .unwrap()
            .call(&[])
            .unwrap()
    )
}

#[test]
fn staged_programs_survive_storage() {
    let library = Library::new().with_fn(Loader::new().parser());
    for (case, term) in staged_cases() {
        let loaded = term
            .store(&library)
            .unwrap()
            .load_in(&Scope::EMPTY, &library)
            .unwrap();
        assert_eq!(value_of(&loaded), case.expected, "{}", case.name);
    }
}

#[test]
fn staged_programs_survive_printing_and_expanding() {
    let mut unprintable = Vec::new();
    for (case, term) in staged_cases() {
        let printed = term.display().to_source().ok();
        unprintable.extend(printed.is_none().then(|| case.name.clone()));
        for text in printed
            .into_iter()
            .chain(Loader::new().expand(&case.source))
        {
            let loaded = Loader::new()
                .load_any(&text)
                .unwrap_or_else(|error| panic!("{}: {error}", case.name));
            assert_eq!(value_of(&loaded), case.expected, "{}: {text}", case.name);
        }
    }
    // Printing puts items first, and has no text for a pattern that names a variable which its subject
    // lacks, or for a hole that can use two variables of one name.
    let expected = [
        "splices-in-items-run-left-to-right",
        "a-plain-name-is-that-variable",
        "a-name-is-not-a-variable-of-the-parameter",
        "a-binder-of-the-pattern-is-not-a-free-name",
    ];
    assert_eq!(unprintable, expected);
}

#[test]
fn a_printed_term_declares_its_open_code() {
    let programs = [
        "fn wrap<G>(c: Code<{y: f64, ..G}, f64>) -> Code<G, f64> { quote { let y = 1.5; ~c } } wrap",
        "let c: Code<{x: f64}, f64> = quote { x + x }; c",
        "|d: Dyn<{s: String}>| None::<Code<{a: i64, b: bool}, ()>>",
    ];
    for text in programs {
        let term = Loader::new().load_any(text).unwrap();
        assert_eq!(term.display().width(usize::MAX).to_source().unwrap(), text);
    }
}

#[test]
fn staged_programs_print_as_they_were_written() {
    let programs = [
        "let k = 1; quote { |x: i64| quote { |y: i64| ~quote { x + y } * k } }",
        "let c = quote { x * 2 }; run(quote { let x = 1; ~subst(c, x = quote { x + 1 }) })",
        "let a = dyn { 1 }; let b = dyn { (~a + ~a).0 }; match b { Failed => a, dyn { -~b } => b, _ => a }",
        "let c = quote { 1 }; match c { quote { ~lit(n) + ~_ } => type_of(lift(n)), _ => \"\" }",
    ];
    for text in programs {
        let term = Loader::new().load_any(text).unwrap();
        let printed = term.display().width(usize::MAX).to_source().unwrap();
        assert_eq!(Loader::new().load_any(&printed).unwrap(), term);
        assert_eq!(printed.replace("~lit(n: i64)", "~lit(n)"), text);
    }
}

#[test]
fn text_and_rust_hand_each_other_code() {
    let twice = host::function("twice")
        .pure(|code: Code<HNil, i64>| code.term().map(|term| Code::from(term.clone() + term)));
    let loader = Loader::new()
        .library(Library::new().with_fn(twice))
        .input::<Code<HNil, i64>>("given");
    let term = loader
        .load::<Code<HNil, i64>>("quote { ~twice(given) * 2 }")
        .unwrap();
    let code = term.eval(hlist![Code::from(build::lit(1) - 4)]).unwrap();
    assert_eq!(code.term().unwrap().to_string(), "(1 - 4 + (1 - 4)) * 2");

    let open = Loader::new()
        .load_any("quote { if b { a } else { 0 } }")
        .unwrap();
    let code = open
        .downcast::<Code<HList![i64, bool], i64>>()
        .unwrap()
        .eval(hlist![])
        .unwrap();
    assert_eq!(code.term().unwrap().eval(hlist![5, true]), Ok(5));
    let misread = open
        .downcast::<Code<HList![bool, i64], i64>>()
        .unwrap()
        .eval(hlist![])
        .unwrap();
    assert_eq!(misread.term().unwrap_err().kind(), FaultKind::Stage);
}
