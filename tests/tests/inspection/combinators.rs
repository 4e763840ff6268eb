//! The inspection forms, built without text or macros.

use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::staging::{
    CodeSubst, dyn_, failed, quote, quoted, quoted_dyn, run, run_or, to_dyn, type_of,
};
use welltyped::typenum::*;

type Closed<T> = Term<HNil, T>;
type Int<G = HNil> = Code<G, i64>;

fn dynamic<T>(term: Closed<T>) -> Closed<Dyn<HNil>> {
    dyn_(|_| term)
}

#[test]
fn holes_bind_code_and_literals() {
    let holes = (pat::bind::<_, Int>("a"), pat::bind::<_, i64>("n"));
    let sum = quoted::<_, _, _, HNil, _, _>(holes, |(a, n)| a + n);
    let term: Term<HList![Int], i64> = match_(
        Term::var::<U0>(),
        [
            arm(
                sum,
                run(Term::<_, Int>::var::<U1>()) * Term::<_, i64>::var::<U0>(),
            ),
            arm(pat::wild(), lit(-1)),
        ],
    );
    let apply = |code: Closed<i64>| term.eval(hlist![Code::from(code)]);
    assert_eq!(apply(lit(2) * 3 + 7), Ok(42));
    assert_eq!((apply(7 + lit(2) * 3), apply(lit(2) - 7)), (Ok(-1), Ok(-1)));
    assert_eq!(
        term.to_string(),
        "match v0 { quote { ~(a: i64) + ~lit(n) } => run(a) * n, _ => -1 }"
    );
    let library = Library::new();
    assert_eq!(term.store(&library).unwrap().load(&library), Ok(term));
}

#[test]
fn a_hole_sees_only_the_binders_in_its_environment() {
    type Function = Code<HNil, Fun<(i64,), i64>>;
    let constant = quoted::<_, _, _, HNil, _, _>((pat::bind::<_, Int>("c"),), |(c,)| {
        lambda((pat::bind::<_, i64>("x"),), c.weaken())
    });
    let any =
        quoted::<_, _, _, HNil, _, _>((pat::bind::<_, Int<HList![i64]>>("body"),), |(body,)| {
            lambda((pat::bind("x"),), body)
        });
    let at_seven =
        CodeSubst::slash(quote(|_| lit(7))).apply(Term::<_, Int<HList![i64]>>::var::<U0>());
    let term: Term<HList![Function], Either<Int, Int>> = match_(
        Term::var::<U0>(),
        [
            arm(constant, left(Term::var::<U0>())),
            arm(any, right(at_seven)),
        ],
    );
    let apply = |body: Term<HList![i64], i64>| {
        format!(
            "{:?}",
            term.eval(hlist![Code::from(lambda((pat::bind("n"),), body))])
                .unwrap()
        )
    };
    assert_eq!(apply(lit(1) + 2), "Left(quote { 1 + 2 })");
    assert_eq!(
        apply(Term::<_, i64>::var::<U0>() * 2),
        "Right(quote { 7 * 2 })"
    );
}

#[test]
fn a_hole_that_occurs_twice_matches_equal_code() {
    let double = quoted::<_, _, _, HNil, _, _>((pat::wild::<_, Int>(),), |(a,)| a.clone() + a);
    let term: Term<HList![Int], bool> = match_(
        Term::var::<U0>(),
        [arm(double, lit(true)), arm(pat::wild(), lit(false))],
    );
    assert_eq!(term.eval(hlist![Code::from(-lit(1) + -lit(1))]), Ok(true));
    assert_eq!(term.eval(hlist![Code::from(-lit(1) + -lit(2))]), Ok(false));
}

/// Viera and Pardo, 2.2.1.
#[test]
fn an_ill_typed_splice_gives_failed_code_with_its_reason() {
    let plus_two = |code| dyn_::<_, HNil, _>(|q| q.splice_dyn::<i64, HNil, _>(code) + 2);
    assert_eq!(
        run_or(plus_two(dynamic(lit(40))), lit(-1)).eval(hlist![]),
        Ok(42)
    );
    let spread = plus_two(plus_two(dynamic(lit(true))));
    let reason = spread.eval(hlist![]).unwrap().failure().unwrap();
    assert_eq!(
        reason.message(),
        "a splice needs code of type `i64`, but got `bool`"
    );
    assert_eq!(run_or(spread.clone(), lit(-1)).eval(hlist![]), Ok(-1));
    assert_eq!(
        match_(spread, [arm(failed(), lit(1)), arm(pat::wild(), lit(0))]).eval(hlist![]),
        Ok(1)
    );
}

/// Viera and Pardo, 2.2.2: `(#0 (#1, #2))[⇑(9/)]`.
#[test]
fn a_lifted_slash_replaces_the_second_variable() {
    type F = Fun<((i64, bool),), bool>;
    let code = quote::<HNil, HList![F, i64, bool], bool>(|_| {
        call(
            Term::var::<U0>(),
            (tuple((Term::var::<U1>(), Term::var::<U2>())),),
        )
    });
    let substituted = CodeSubst::slash(quote(|_| lit(9))).lift().apply(code);
    let expected: Term<HList![F, bool], bool> =
        call(Term::var::<U0>(), (tuple((lit(9), Term::var::<U1>())),));
    assert_eq!(substituted.eval(hlist![]).unwrap().term(), Ok(expected));
}

/// Viera and Pardo, 2.3.
#[test]
fn conditional_analysis() {
    type On = HList![bool];
    let holes = (pat::bind::<_, Int<On>>("yes"), pat::wild::<_, Int<On>>());
    let conditional =
        quoted_dyn::<_, _, _, On, _, _>(holes, |(yes, no)| cond(Term::var::<U0>(), yes, no));
    let taken = CodeSubst::slash(quote(|_| lit(true))).apply(Term::<_, Int<On>>::var::<U0>());
    let pick: Term<HList![Dyn<On>], Dyn<HNil>> = match_(
        Term::var::<U0>(),
        [
            arm(conditional, to_dyn(taken)),
            arm(pat::wild(), dyn_(|_| lit(0))),
        ],
    );
    let on = Term::<On, bool>::var::<U0>;
    let apply = |code: Dyn<On>| pick.eval(hlist![code]).unwrap().to_string();
    assert_eq!(
        apply(cond(on(), cond(on(), lit(1), lit(2)), lit(3)).into()),
        "if true { 1 } else { 2 }"
    );
    assert_eq!(apply(cond(on(), lit(1.0), lit(3.0)).into()), "0");
}

#[test]
fn dynamic_code_converts_back_only_at_its_own_type() {
    let code = dynamic(tuple((lit(1.5), lit(true))));
    assert_eq!(type_of(code.clone()).eval(hlist![]).unwrap(), "(f64, bool)");
    let code = code.eval(hlist![]).unwrap();
    assert_eq!(code.downcast::<i64>(), None);
    assert_eq!(
        code.downcast::<(f64, bool)>()
            .unwrap()
            .term()
            .unwrap()
            .eval(hlist![]),
        Ok((1.5, true))
    );
}

#[test]
fn open_code_is_not_taken_for_closed_code() {
    let runs = |code: Closed<Dyn<HNil>>| {
        let spliced = dyn_(|q| run(q.splice_dyn::<Int, HNil, _>(code)));
        run_or(spliced, lit(-1_i64)).eval(hlist![])
    };
    let open = quote::<_, HList![i64], i64>(|_| Term::var::<U0>());
    assert_eq!(runs(dynamic(open)), Ok(-1));
    assert_eq!(runs(dynamic(quote::<_, HNil, i64>(|_| lit(7)))), Ok(7));
}

#[test]
fn an_assignment_under_a_closure_is_failed_code() {
    type Counter = HList![welltyped::Mut<i64>];
    let step = quote::<HNil, Counter, _>(|_| assign(welltyped::Place::var::<U0>(), lit(1_i64)));
    let code = dyn_::<HNil, HNil, _>(|q| {
        let step: Term<Counter, ()> = q.splice(step);
        let_(pat::bind_mut("n"), lit(0_i64), call(lambda((), step), ()))
    });
    assert_eq!(
        code.eval(hlist![]).unwrap().failure().unwrap().message(),
        "the code assigns `n` inside a closure or `fn`, which has only a copy of it"
    );
}
