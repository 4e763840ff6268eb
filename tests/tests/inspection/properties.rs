//! Laws of inspection, on generated programs.

use welltyped::prelude::*;
use welltyped::{Environment, SomeProgram, SomeValue};
use welltyped_tests::backends::load;
use welltyped_tests::generate::{self, Feature, Options, for_each_case, for_each_closed_case};

type Closed = Dyn<HNil>;

fn program<T: Type>(text: &str) -> Program<HList![Closed], T> {
    load(generate::host::library(), &["code"], text)
        .compile(Closures)
        .unwrap()
}

/// The forms that `rebuild` takes apart. A capital stands for a hole.
const FORMS: &[&str] = &[
    "A + B",
    "A - B",
    "A * B",
    "A / B",
    "A == B",
    "A < B",
    "-A",
    "!A",
    "A as f64",
    "A.len()",
    "A.to_string()",
    "A.0",
    "A[B]",
    "A(B)",
    "A(B, C)",
    "(A, B)",
    "(A, B, C)",
    "Some(A)",
    "vec![A, B]",
    "vec![A; B]",
    "Ref::new(A)",
    "if A { B } else { C }",
    "A; B",
    "let x = A; B",
    "let mut x = A; B",
    "let (x, y) = A; B",
    "while A { B }",
    "for i in A..B { C }",
    "for x in A { B }",
    "|| A",
    "|x: i64| A",
];

fn with_holes(form: &str, hole: impl Fn(char) -> String) -> String {
    let is_hole = |(at, letter): &(usize, char)| {
        matches!(letter, 'A'..='C') && !form[at + 1..].starts_with(char::is_alphabetic)
    };
    form.char_indices()
        .map(|it| {
            if is_hole(&it) {
                hole(it.1.to_ascii_lowercase())
            } else {
                it.1.into()
            }
        })
        .collect()
}

#[test]
fn taking_code_apart_and_rebuilding_it_is_the_identity() {
    let arms = FORMS.iter().enumerate().map(|(index, form)| {
        let (pattern, rebuilt) = (with_holes(form, |hole| format!("(~{hole})")), with_holes(form, |hole| format!("(~rebuild({hole}, seen))")));
        format!("dyn {{ {pattern} }} => {{ seen.set(seen.get() | 1 << {index}); dyn {{ {rebuilt} }} }}\n")
    });
    let rebuild = program::<(Closed, i64)>(&format!(
        "fn rebuild<G>(d: Dyn<G>, seen: Ref<i64>) -> Dyn<G> {{ match d {{ {} _ => d }} }}
        let seen = Ref::new(0); (rebuild(code, seen), seen.get())",
        arms.collect::<String>()
    ));
    let mut seen = 0_i64;
    for_each_closed_case(&Options::all(), 0..200, |case| {
        let (rebuilt, forms) = rebuild.call(hlist![Dyn::from(case.term.clone())]).unwrap();
        assert_eq!(rebuilt.term().as_ref(), Ok(&case.term));
        seen |= forms;
    });
    let missed: Vec<_> = (0..FORMS.len())
        .filter(|index| seen & 1 << index == 0)
        .map(|index| FORMS[index])
        .collect();
    assert!(missed.len() < FORMS.len() / 4, "no program has {missed:?}");
}

#[test]
fn open_code_links_to_the_term_that_it_was_made_of() {
    for_each_case(&Options::all(), 0..200, |case| {
        let term = SomeValue::of_code(&case.term).as_term(&case.scope).unwrap();
        assert_eq!(term.as_ref(), Ok(&case.term));
    });
}

#[test]
fn value_keeps_type_and_meaning() {
    let value = load::<HList![Closed], Closed>(Library::new(), &["code"], "value(code)");
    let value = SomeProgram::new(&<HList![Closed]>::scope(), value.as_some(), Evaluator).unwrap();
    for_each_case(&Options::all(), 0..200, |case| {
        let reduced = value
            .call(&[SomeValue::of_code(&case.term)])
            .unwrap()
            .as_term(&case.scope)
            .unwrap()
            .unwrap();
        assert_eq!(reduced.rep(), case.term.rep());
        assert_eq!(case.run_instead(&reduced), case.expected);
    });
}

#[test]
fn parse_undoes_to_string() {
    let round_trip =
        program::<(bool, String)>("(parse(code.to_string()) == code, code.to_string())");
    for_each_closed_case(
        &Options::writable().without(&[Feature::GuardedAlternatives]),
        0..200,
        |case| {
            let (same, text) = round_trip
                .call(hlist![Dyn::from(case.term.clone())])
                .unwrap();
            assert!(same, "{text}");
        },
    );
}
