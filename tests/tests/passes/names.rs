//! The printer on terms that text could not have made.

use crate::terms::*;
use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::typenum::*;

fn over_x<T>(term: &OverX<T>) -> String {
    term.display().names(["x"]).to_source().unwrap()
}

#[test]
fn a_name_changes_only_where_it_would_capture() {
    let shadowing = |body| let_(pat::bind("x"), x() + 1, body);
    let (inner, outer) = (Term::<_, i64>::var::<U0>, Term::<_, i64>::var::<U1>);
    assert_eq!(over_x(&shadowing(inner())), "let x = x + 1; x");
    assert_eq!(
        over_x(&shadowing(inner() * outer())),
        "let x_1 = x + 1; x_1 * x"
    );
}

#[test]
fn a_binder_does_not_capture_a_host_function() {
    let f = host::function("f").pure(|n: i64| n);
    let term = let_(pat::bind::<_, i64>("f"), x(), f.apply((Term::var::<U0>(),)));
    assert_eq!(over_x(&term), "let f_1 = x; f(f_1)");
}

#[test]
fn any_string_can_name_a_binder() {
    let named = |name| over_x(&let_(pat::bind(name), x(), Term::<_, i64>::var::<U0>()));
    assert_eq!(named("größe"), "let größe = x; größe");
    assert_eq!(named("match"), "let r#match = x; r#match");
    assert_eq!(named("None"), "let None_1 = x; None_1");
    for name in ["", "_", "two words", "1st"] {
        assert_eq!(named(name), "let v_1 = x; v_1");
    }
}

#[test]
fn one_pattern_binds_each_name_once() {
    let pair = pat::tuple((pat::bind("a"), pat::bind("a")));
    let term = let_(pair, tuple((x(), x())), Term::<_, i64>::var::<U0>());
    assert_eq!(over_x(&term), "let (a, a_1) = (x, x); a_1");
}

#[test]
fn a_value_without_a_literal_is_shown_but_is_no_source() {
    let cell = Ref::new(1_i64);
    let term: Term<HNil, i64> = lit(cell.clone()).get();
    assert_eq!(term.to_string(), "<Ref<i64>>.get()");
    assert_eq!(
        term.display().to_source().unwrap_err().to_string(),
        "the term holds a `Ref<i64>`, which has no literal"
    );
    let library = Library::new().with_const("COUNT", cell);
    let source = term.display().library(&library).to_source();
    assert_eq!(source.unwrap(), "COUNT.get()");
}

#[test]
fn the_repeats_of_a_huge_term_are_left_out() {
    for term in doubled(x()) {
        let text = term.to_string();
        assert!(
            text.contains('…') && text.len() < 2_000_000,
            "{}",
            text.len()
        );
        assert!(term.display().to_source().is_err());
    }
}

#[test]
fn a_deep_term_prints_in_linear_space() {
    on_small_stack(|| {
        let nested = (0..30_000).fold(x(), |term, _| 1 - term);
        for term in [chain(x(), 30_000), nested] {
            let text = over_x(&term);
            assert_eq!(text.matches('1').count(), 30_000);
            assert!(text.len() < 30_000 * 60);
        }
    });
}
