//! Chen and Xi, 3.3: what `x` is bound to in `quote { |x| ~f(quote { x }) }` depends on `f`.

use welltyped::build::*;
use welltyped::frunk::indices::{Here, There};
use welltyped::prelude::*;
use welltyped::staging::{CodeSubst, lift, quote, run};
use welltyped::typenum::{U0, U1};

type Variable<E> = Code<HCons<i64, E>, i64>;

fn with<E: 'static, T>(
    f: impl FnOnce(Term<HNil, Variable<E>>) -> Term<HNil, Code<HCons<i64, E>, T>>,
) -> Term<HNil, Code<E, Fun<(i64,), T>>> {
    let x = quote(|_| Term::var::<U0>());
    quote(|q| {
        lambda(
            (pat::bind("x"),),
            q.splice::<HCons<i64, E>, There<Here>, T>(f(x)),
        )
    })
}

#[test]
fn the_identity_keeps_the_binding() {
    let code = with::<HNil, _>(|x| x);
    assert_eq!(code.eval(hlist![]).unwrap().to_string(), "|x: i64| x");
    assert_eq!(call(run(code), (lit(1),)).eval(hlist![]), Ok(1));
}

#[test]
fn shifting_makes_the_variable_a_free_one() {
    let shifted: Term<HNil, Code<HList![i64, i64], i64>> =
        CodeSubst::shift().apply(quote(|_| Term::var::<U0>()));
    let code = with::<HList![i64], _>(|_| shifted)
        .eval(hlist![])
        .unwrap()
        .term()
        .unwrap();
    assert_eq!(code, lambda((pat::bind("x"),), Term::var::<U1>()));
    assert_eq!(code.eval(hlist![7]).unwrap().call((1,)), Ok(7));
}

/// The result is open code, which `run` does not take.
#[test]
fn lifting_leaves_open_code_in_the_result() {
    let code = with::<HNil, _>(lift);
    assert_eq!(
        code.eval(hlist![]).unwrap().to_string(),
        "|x: i64| quote { v0 }"
    );
    let result: Variable<HNil> = call(run(code), (lit(1),)).eval(hlist![]).unwrap();
    assert_eq!(result.term(), Ok(Term::var::<U0>()));
}

#[test]
fn text_has_the_same_three() {
    let run = |text: &str| {
        Loader::new()
            .load::<String>(text)
            .map(|term| term.eval(hlist![]).unwrap())
    };
    let with = |f: &str| format!("let f = {f}; let e = quote {{ |x: i64| ~f(quote {{ x }}) }};");
    assert_eq!(
        run(&(with("|c| c") + "e.to_string()")).unwrap(),
        "|x: i64| x"
    );
    assert_eq!(
        run(&(with("|c: Code<{x: i64}, i64>| subst(c, x = quote { y })") + "e.to_string()"))
            .unwrap(),
        "|x: i64| y"
    );
    assert_eq!(
        run(&(with("|c| lift(c)") + "run(e)(1).to_string()")).unwrap(),
        "x"
    );
    let rejected = run(&(with("|c| lift(c)") + "run(run(e)(1)).to_string()"));
    assert_eq!(rejected.unwrap_err().kind(), DiagnosticKind::Scope);
}
