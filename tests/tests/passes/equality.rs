//! Equality and hashing up to the names of binders.

use crate::terms::*;
use std::hash::{BuildHasher, RandomState};
use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::typenum::*;

#[track_caller]
fn assert_same<G, T>(a: &Term<G, T>, b: &Term<G, T>) {
    assert_eq!(a, b);
    let hasher = RandomState::new();
    assert_eq!(hasher.hash_one(a), hasher.hash_one(b));
}

#[track_caller]
fn assert_different<G, T>(a: &Term<G, T>, b: &Term<G, T>) {
    assert_ne!(a, b);
    let hasher = RandomState::new();
    assert_ne!(hasher.hash_one(a), hasher.hash_one(b));
}

#[test]
fn names_do_not_count_but_what_they_bind_does() {
    let bind = |name, body| let_(pat::bind(name), x() + 1, body);
    let (inner, outer) = (Term::<_, i64>::var::<U0>, Term::var::<U1>);
    assert_same(&bind("a", inner()), &bind("b", inner()));
    assert_different(&bind("a", inner()), &bind("a", outer()));
}

#[test]
fn a_pending_weakening_equals_its_result() {
    let moved: Term<HList![bool, i64], i64> = Term::<_, i64>::var::<U1>() * 2;
    assert_same(&(x() * 2).weaken(), &moved);
}

#[test]
fn floats_are_equal_when_no_program_can_tell_them_apart() {
    assert_same(&lit::<HNil, _>(f64::NAN), &lit(-f64::NAN));
    assert_different(&lit::<HNil, _>(0.0), &lit(-0.0));
}

#[test]
fn a_constant_equals_its_constructors() {
    let built = tuple((some(lit(1)), vec_of([lit(true)])));
    assert_same(&lit::<HNil, _>((Some(1), vec![true])), &built);
    assert_different(&lit((Some(1), vec![true, true])), &built);
    assert_different(&lit((None, vec![true])), &built);
}

#[test]
fn a_cell_equals_only_itself() {
    let cell = Ref::new(1_i64);
    assert_same(&lit::<HNil, _>(cell.clone()), &lit(cell.clone()));
    assert_different(&lit::<HNil, _>(cell), &lit(Ref::new(1)));
}

#[test]
fn hidden_types_count() {
    let ints: Term<HNil, bool> = none::<_, i64>().is_some();
    assert_different(&ints, &none::<_, f64>().is_some());
}

#[test]
fn host_functions_with_one_name_can_differ() {
    let scaling = |by: i64| host::function("scale").pure(move |n: i64| n * by);
    let double = scaling(2);
    assert_same(&double.apply((x(),)), &double.apply((x(),)));
    assert_ne!(double.apply((x(),)), scaling(3).apply((x(),)));
}

#[test]
fn shared_terms_are_compared_by_their_distinct_nodes() {
    let others = doubled(x() * 2).into_iter().zip(doubled(x() * 3));
    for (term, (same, different)) in doubled(x() * 2).iter().zip(others) {
        assert_same(term, &same);
        assert_different(term, &different);
    }
}

#[test]
fn a_million_levels_are_compared() {
    on_small_stack(|| {
        // The two differ only at the innermost level.
        let deep = chain(x(), 1_000_000);
        assert!(&deep + 1 != deep);
        assert_same(&chain(x(), 50_000), &chain(x(), 50_000));
    });
}
