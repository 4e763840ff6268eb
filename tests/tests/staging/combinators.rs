//! The staging forms, built without text or macros.

use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::staging::{CodeSubst, Staged, lift, quote, run};
use welltyped::typenum::*;
use welltyped::{Place, Subst};

type Closed<T> = Term<HNil, T>;

fn power<G, E>(n: u32, x: Term<G, Code<E, i64>>) -> Term<G, Code<E, i64>> {
    match n {
        0 => quote(|_| lit(1)),
        _ => quote(|q| q.splice(x.clone()) * q.splice(power(n - 1, x))),
    }
}

fn cube() -> Closed<Code<HNil, Fun<(i64,), i64>>> {
    let z = quote::<_, HList![i64], _>(|_| Term::var::<U0>());
    quote(|q| lambda((pat::bind("z"),), q.splice(power(3, z))))
}

/// `quote { |a| quote { |b| ~lift(a * a) + b } }`
fn three_stages() -> Closed<Code<HNil, Fun<(i64,), Code<HNil, Fun<(i64,), i64>>>>> {
    let a = Term::<HList![i64], i64>::var::<U0>;
    let inner = quote(|q| {
        let square: Term<HNil, i64> = q.splice(lift(a() * a()));
        lambda((pat::bind("b"),), square.weaken() + Term::var::<U0>())
    });
    quote(|_| lambda((pat::bind("a"),), inner))
}

#[test]
fn splices_build_the_code_that_run_runs() {
    let code = cube().eval(hlist![]).unwrap();
    assert_eq!(format!("{code:?}"), "quote { |z: i64| z * (z * (z * 1)) }");
    assert_eq!(call(run(cube()), (lit(5),)).eval(hlist![]), Ok(125));
}

#[test]
fn quotes_nest() {
    let second = call(run(three_stages()), (lit(6),));
    assert_eq!(
        second.eval(hlist![]).unwrap().to_string(),
        "|b: i64| 36 + b"
    );
    assert_eq!(call(run(second), (lit(6),)).eval(hlist![]), Ok(42));
}

#[test]
fn staged_terms_print() {
    assert_eq!(
        three_stages().to_string(),
        "quote { |a: i64| quote { |b: i64| ~lift(a * a) + b } }"
    );
    let z = quote::<_, HList![i64], i64>(|_| Term::var::<U0>());
    let identity: Closed<Code<HNil, _>> = quote(|q| lambda((pat::bind("z"),), q.splice(z)));
    assert_eq!(identity.to_string(), "quote { |z: i64| ~quote { z } }");
}

#[test]
fn rust_and_object_code_exchange_open_terms() {
    type Env = HList![i64, bool];
    let given: Term<Env, i64> = cond(Term::var::<U1>(), Term::var::<U0>(), lit(2));
    let square: Term<HList![Code<Env, i64>], _> = power(2, Term::var::<U0>());
    let squared = square
        .eval(hlist![Code::from(given.clone())])
        .unwrap()
        .term()
        .unwrap();
    assert_eq!(squared, given.clone() * (given * 1));
    assert_eq!(squared.eval(hlist![7, true]), Ok(49));
}

#[test]
fn closures_and_cells_persist() {
    let (cell, double) = (
        Ref::new(20),
        Fun::from(host::function("double").pure(|n: i64| n * 2)),
    );
    let code: Term<HList![Ref<i64>, Fun<(i64,), i64>], Code<HNil, i64>> = quote(|q| {
        let cell: Closed<Ref<i64>> = q.persist(Term::var::<U0>());
        call(q.persist(Term::var::<U1>()), (cell.get(),))
    });
    let term = code
        .eval(hlist![cell.clone(), double])
        .unwrap()
        .term()
        .unwrap();
    cell.set(21);
    assert_eq!(term.eval(hlist![]), Ok(42));
}

#[test]
fn spliced_code_assigns_a_variable_of_the_quote() {
    let bump = quote::<_, HList![welltyped::Mut<i64>], _>(|_| {
        update(Place::var::<U0>(), &op::add(), lit(2))
    });
    let counted: Closed<Code<HNil, i64>> = quote(|q| {
        let_(
            pat::bind_mut("n"),
            lit(40),
            seq(q.splice(bump), Term::read::<U0>()),
        )
    });
    assert_eq!(run(counted).eval(hlist![]), Ok(42));
}

#[test]
fn substitution_reaches_splices_and_leaves_the_quoted_text() {
    let code: Term<HList![i64], Code<HNil, i64>> =
        quote(|q| q.persist(Term::<_, i64>::var::<U0>()) + 1);
    let closed = code.subst(&Subst::slash(lit(4) * 10));
    assert_eq!(closed.to_string(), "quote { ~lift(4 * 10) + 1 }");
    assert_eq!(closed.eval(hlist![]).unwrap().to_string(), "40 + 1");
}

#[test]
fn shifted_code_is_not_captured() {
    let outer = quote::<HNil, HList![i64], i64>(|_| Term::var::<U0>());
    let shifted: Closed<Code<HList![i64, i64], i64>> = CodeSubst::shift().apply(outer);
    let inner = quote::<_, HList![i64], _>(|q| lambda((pat::bind("x"),), q.splice(shifted)));
    let first: Closed<Code<HNil, _>> = quote(|q| lambda((pat::bind("x"),), q.splice(inner)));
    assert_eq!(
        first.eval(hlist![]).unwrap().to_string(),
        "|x: i64| |x_1: i64| x"
    );
}

#[test]
fn forms_can_be_taken_apart_at_their_types() {
    let term: Closed<i64> = run(lift(lit(6) * 7));
    let lifted = term.open_staged(|form| match form {
        Staged::Run(code) => code.open_staged(|form| match form {
            Staged::Lift(_, value) => value.as_some().downcast::<i64>(),
            _ => None,
        })?,
        _ => None,
    });
    assert_eq!(lifted, Some(Some(lit(6) * 7)));
    let parts = cube().open_staged(|form| match form {
        Staged::Quote(_, text, splices) => (text.rep().to_string(), splices.len()),
        _ => (String::new(), 0),
    });
    assert_eq!(parts, Some(("fn(i64) -> i64".into(), 1)));
}

#[test]
fn a_splice_outside_its_quote_faults() {
    let mut leaked = None;
    let _: Closed<Code<HNil, i64>> = quote(|q| {
        leaked
            .insert(q.splice(lift::<_, HNil, i64>(lit(1))))
            .clone()
    });
    let leaked = leaked.unwrap();
    assert_eq!(leaked.eval(hlist![]).unwrap_err().kind(), FaultKind::Stage);
    let elsewhere: Closed<Code<HNil, i64>> = quote(|_| leaked);
    assert_eq!(
        run(elsewhere).eval(hlist![]).unwrap_err().kind(),
        FaultKind::Stage
    );
}

#[test]
fn staged_terms_and_code_values_are_stored() {
    let library = Library::new();
    let stored = three_stages().store(&library).unwrap();
    assert_eq!(stored.load(&library), Ok(three_stages()));
    let loaded: Closed<Code<HNil, Fun<(i64,), i64>>> =
        cube().store(&library).unwrap().load(&library).unwrap();
    let code = loaded.eval(hlist![]).unwrap();
    assert_eq!(code, cube().eval(hlist![]).unwrap());
    let constant: Closed<_> = lit(code);
    assert_eq!(
        constant.store(&library).unwrap().load(&library),
        Ok(constant)
    );
}
