//! The laws of substitution, on generated terms.

use crate::terms::*;
use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::typenum::*;
use welltyped::{Environment, Scope, SomeRep, Subst, Var};
use welltyped_tests::generate::{Generator, Options, Outcome, for_each_seed};

type G = HList![i64, Vec<i64>, bool];
type H = HList![f64, i64];
type K = HList![String, bool, i64];

fn check(mut law: impl FnMut(&mut Generator)) {
    for_each_seed(&Options::all().size(40), 0..100, |generator| law(generator));
}

fn from_g<To: Environment>(generator: &mut Generator) -> Subst<G, To> {
    let inner = Subst::EMPTY.with(generator.term()).with(generator.term());
    inner.with(generator.term())
}

fn from_h<To: Environment>(generator: &mut Generator) -> Subst<H, To> {
    Subst::EMPTY.with(generator.term()).with(generator.term())
}

#[test]
fn the_identity_changes_nothing() {
    check(|generator| {
        let (term, subst) = (generator.term::<G, i64>(), from_g::<H>(generator));
        let spelled_out = Subst::EMPTY
            .with(Term::var::<U2>())
            .with(Term::var::<U1>())
            .with(Term::var::<U0>());
        assert_eq!(term.subst(&Subst::IDENTITY), term);
        assert_eq!(term.subst(&spelled_out), term);
        assert_eq!(
            term.subst(&Subst::IDENTITY.then(&subst)),
            term.subst(&subst)
        );
        assert_eq!(
            term.subst(&subst.then(&Subst::IDENTITY)),
            term.subst(&subst)
        );
    });
}

#[test]
fn composition_is_one_substitution_after_another() {
    check(|generator| {
        let term = generator.term::<G, i64>();
        let (first, second) = (from_g::<H>(generator), from_h::<K>(generator));
        let third = Subst::<K, _>::slash(generator.term());
        let in_turn = term.subst(&first).subst(&second);
        assert_eq!(term.subst(&first.then(&second)), in_turn);
        assert_eq!(
            term.subst(&first.then(&second).then(&third)),
            in_turn.subst(&third)
        );
        assert_eq!(
            term.subst(&first.then(&second.then(&third))),
            in_turn.subst(&third)
        );
    });
}

#[test]
fn shift_is_weakening_and_slash_undoes_it() {
    check(|generator| {
        let (term, value) = (generator.term::<G, i64>(), generator.term::<G, f64>());
        let weakened = term.weaken::<f64>();
        assert_eq!(term.subst(&Subst::shift()), weakened);
        assert_eq!(weakened.subst(&Subst::slash(value.clone())), term);
        assert_eq!(term.subst(&Subst::shift().then(&Subst::slash(value))), term);
        assert_eq!(weakened.strengthen(), Some(term));
    });
}

#[test]
fn lift_commutes_with_shift_slash_and_composition() {
    check(|generator| {
        let (body, value) = (
            generator.term::<HCons<f64, G>, i64>(),
            generator.term::<G, f64>(),
        );
        let (subst, next) = (from_g::<H>(generator), from_h::<K>(generator));
        assert_eq!(
            value.weaken::<bool>().subst(&subst.lift()),
            value.subst(&subst).weaken()
        );
        assert_eq!(
            body.subst(&Subst::slash(value.clone())).subst(&subst),
            body.subst(&subst.lift())
                .subst(&Subst::slash(value.subst(&subst)))
        );
        assert_eq!(
            body.subst(&subst.lift().then(&next.lift())),
            body.subst(&subst.then(&next).lift())
        );
    });
}

#[test]
fn swapping_two_variables_twice_changes_nothing() {
    fn swap<A, B, Rest>() -> Subst<HList![A, B, ...Rest], HList![B, A, ...Rest]> {
        let under_both = Subst::shift().then(&Subst::shift());
        under_both.with_var(Var::HERE).with_var(Var::HERE.there())
    }
    check(|generator| {
        let term = generator.term::<G, i64>();
        let swapped = term.subst(&swap());
        let mut moved: Vec<_> = term
            .free_variables()
            .iter()
            .map(|it| [1, 0, 2][*it])
            .collect();
        moved.sort_unstable();
        assert_eq!(swapped.free_variables(), moved);
        assert_eq!(swapped.subst(&swap()), term);
    });
}

#[test]
fn strengthening_fails_exactly_when_the_variable_is_free() {
    let mut outcomes = [0, 0];
    check(|generator| {
        let term = generator.term::<G, bool>();
        let uses_it = term.free_variables().contains(&0);
        outcomes[usize::from(uses_it)] += 1;
        assert_eq!(
            term.strengthen().map(|it| it.weaken()),
            (!uses_it).then_some(term)
        );
    });
    assert!(outcomes.iter().all(|count| *count > 5), "{outcomes:?}");
}

#[test]
fn substituting_a_value_means_binding_it() {
    check(|generator| {
        let case = generator.case(&<HList![i64]>::scope(), &SomeRep::of::<(i64, bool)>());
        let term = case.term.downcast::<(i64, bool)>().unwrap();
        let closed = term.subst(&Subst::slash(case.inputs[0].downcast().unwrap()));
        assert_eq!(
            Outcome::of_term(&Scope::EMPTY, closed.as_some(), &[]),
            case.expected
        );
    });
}

#[test]
fn substitution_follows_distinct_nodes() {
    for (term, expected) in doubled(x()).into_iter().zip(doubled(x() + 1)) {
        assert_eq!(term.free_variables(), [0]);
        assert_eq!(term.subst(&Subst::EMPTY.with(x() + 1)), expected);
        assert_eq!(term.subst(&Subst::slash(lit(1))).reach(), 0);
    }
}
