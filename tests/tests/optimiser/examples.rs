//! Programs as text, and what becomes of them.

use welltyped::SomeTerm;
use welltyped::prelude::*;

pub type Inputs = HList![i64, i64, f64, f64, bool, Vec<i64>];

const NAMES: [&str; 6] = ["a", "b", "x", "y", "on", "items"];

/// `text`, over the inputs above. `log` is effectful, `twice` is pure, and `number` can also fail.
pub fn load(text: &str) -> SomeTerm<Inputs> {
    let library = Library::new()
        .with_fn(host::function("log").effectful(|value: i64| value))
        .with_fn(host::function("twice").pure(|value: i64| value.wrapping_mul(2)))
        .with_fn(host::function("number").pure(|text: &str| text.parse::<i64>()));
    let scope = <Inputs as welltyped::Environment>::scope().named(NAMES);
    let loaded = Loader::new().library(library).scope(scope).load_any(text);
    loaded.unwrap_or_else(|error| panic!("{error}"))
}

pub fn on_one_line(term: &SomeTerm<Inputs>) -> String {
    let printed = term
        .display()
        .names(NAMES)
        .width(usize::MAX >> 8)
        .to_string();
    printed.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Checks that `pass` turns each first text into the second, and lists every one that it does not.
#[track_caller]
pub fn check(pass: impl Fn(&SomeTerm<Inputs>) -> SomeTerm<Inputs>, examples: &[(&str, &str)]) {
    let wrong = examples.iter().filter_map(|(text, wanted)| {
        let found = on_one_line(&pass(&load(text)));
        (found != *wanted).then(|| format!("\n  from {text}\nwanted {wanted}\n found {found}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[track_caller]
pub fn optimises(examples: &[(&str, &str)]) {
    check(SomeTerm::optimise, examples);
}

/// Checks that `pass` gives each program back as it is.
#[track_caller]
pub fn check_unchanged(pass: impl Fn(&SomeTerm<Inputs>) -> SomeTerm<Inputs>, texts: &[&str]) {
    let printed: Vec<String> = texts.iter().map(|it| on_one_line(&load(it))).collect();
    let pairs = texts
        .iter()
        .copied()
        .zip(printed.iter().map(String::as_str));
    check(pass, &pairs.collect::<Vec<_>>());
}

#[track_caller]
pub fn leaves_alone(texts: &[&str]) {
    check_unchanged(SomeTerm::optimise, texts);
}
