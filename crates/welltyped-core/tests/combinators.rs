//! Each form, built from combinators and evaluated.

use welltyped_core::build::*;
use welltyped_core::typenum::*;
use welltyped_core::*;

fn fib() -> Term<HList![i64], i64> {
    let n = Term::var::<U0>;
    let below = |by: i64| call(Term::var::<U1>(), (n() - by,));
    let body: Term<HList![i64, Fun<(i64,), i64>, i64], i64> =
        cond(n().less(2), n(), below(1) + below(2));
    let functions = Definitions::default().and("fib", Lambda::new((pat::bind("n"),), body));
    rec(functions, call(Term::var::<U0>(), (Term::var::<U1>(),)))
}

#[test]
fn recursion() {
    assert_eq!(fib().eval(hlist![15]), Ok(610));
    assert_eq!(fib().compile(Evaluator).unwrap().call(hlist![10]), Ok(55));
}

#[test]
fn results_are_plain_rust_values() {
    let x = Term::<HList![i64], i64>::var::<U0>;
    let pair = tuple((2 * x() + 1, some(x().greater(3))));
    assert_eq!(pair.eval(hlist![4]), Ok((9, Some(true))));
    assert_eq!(
        pair.nth::<U0>().eval(hlist![i64::MAX]).unwrap_err().kind(),
        FaultKind::Overflow
    );
}

#[test]
fn loops_change_vectors_in_place() {
    let push = update(
        Place::var::<U1>(),
        &op::push(),
        Term::var::<U0>() * Term::var::<U0>(),
    );
    let set = assign(Place::var::<U0>().element(lit(0)), lit(9));
    let body = seq(
        for_(pat::bind("i"), lit(0)..=lit(3), push),
        seq(set, Term::read::<U0>()),
    );
    let squares: Term<HNil, Vec<i64>> = let_(pat::bind_mut("v"), vec_of([]), body);
    assert_eq!(squares.eval(hlist![]), Ok(vec![9, 1, 4, 9]));
}

#[test]
fn patterns_nest_and_can_miss() {
    let subject = Term::<HList![Option<(i64, String)>], _>::var::<U0>();
    let small = pat::some(pat::tuple((
        pat::int(0) | pat::range(5..=6),
        pat::bind("s"),
    )));
    let term = match_(
        subject,
        [
            arm(small, Term::var::<U0>() + "!"),
            arm(pat::none(), lit(String::new())),
        ],
    );
    assert_eq!(
        term.eval(hlist![&Some((6, "a".to_string()))]),
        Ok("a!".to_string())
    );
    assert_eq!(term.eval(hlist![None::<(i64, String)>]), Ok(String::new()));
    assert_eq!(
        term.eval(hlist![Some((1, String::new()))])
            .unwrap_err()
            .kind(),
        FaultKind::Match
    );
}

#[test]
fn a_closure_assigns_its_own_copy() {
    let bump = seq(
        update(Place::var::<U1>(), &op::add(), Term::var::<U0>()),
        Term::read::<U1>(),
    );
    let twice = tuple((
        call(Term::var::<U0>(), (lit(5),)),
        call(Term::var::<U0>(), (lit(6),)),
        Term::read::<U1>(),
    ));
    let body = let_(
        pat::bind("f"),
        lambda((pat::bind::<_, i64>("by"),), bump),
        twice,
    );
    let term: Term<HNil, (i64, i64, i64)> = let_(pat::bind_mut("n"), lit(1), body);
    assert_eq!(term.eval(hlist![]), Ok((6, 7, 1)));
}

#[test]
fn weakening_is_seen_through() {
    let weakened = fib().weaken::<bool>().weaken::<f64>();
    assert_eq!(weakened.free_variables(), [2]);
    assert_eq!(weakened.eval(hlist![0.5, true, 10]), Ok(55));
    assert_eq!(
        weakened.strengthen().unwrap().eval(hlist![true, 10]),
        Ok(55)
    );
    assert!(fib().strengthen().is_none());
}

#[test]
fn host_functions_borrow_and_call_back() {
    let total = host::function("total").pure(|items: &[String], weigh: Fun<(String,), i64>| {
        items
            .iter()
            .map(|item| weigh.call((item.clone(),)))
            .sum::<Result<i64, Fault>>()
    });
    let length = lambda(
        (pat::bind::<_, String>("s"),),
        Term::<_, String>::var::<U0>().len(),
    );
    let term: Term<HList![Vec<String>], i64> = total.apply((Term::var::<U0>(), length));
    assert_eq!(
        term.eval(hlist![&vec!["ab".to_string(), "c".to_string()]]),
        Ok(3)
    );
}

#[test]
fn a_deep_term_runs_and_drops() {
    let x = Term::<HList![i64], i64>::var::<U0>();
    let deep = (0..200_000).fold(x, |term, _| term + 1);
    assert_eq!(deep.eval(hlist![1]), Ok(200_001));
}
