//! Terms whose size as trees is far beyond their number of nodes.

use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::typenum::{U0, U1, U2};
use welltyped::{Backend, Definitions, Lambda, Mut, Place, Rep, Scope, SomeRep, SomeValue};
use welltyped_tests::generate::{Feature, Generator, Options, Outcome, for_each_seed};

fn doubled<G, T>(
    times: usize,
    start: Term<G, T>,
    double: impl Fn(Term<G, T>) -> Term<G, T>,
) -> Term<G, T> {
    (0..times).fold(start, |term, _| double(term))
}

fn back_ends() -> [Backend; 2] {
    [Evaluator.into(), Backend::from(Evaluator).unoptimised()]
}

/// Checks that 40 doublings stay small, and gives the result of running them.
#[track_caller]
fn run_forty<T: Type + PartialEq + std::fmt::Debug>(
    make: impl Fn(usize) -> Term<HList![i64], T>,
    input: i64,
) -> Result<T, Fault> {
    assert!(make(40).size() > 1 << 40);
    assert!(make(40).optimise().size() < 200 * 40);
    let limits = Limits::default().fuel(20_000).depth(100);
    let [optimised, plain] = back_ends().map(|backend| {
        let few = make(9).compile(backend).unwrap().call(hlist![input]);
        assert_eq!(few, make(9).eval(hlist![input]));
        let program = make(40).compile(backend).unwrap();
        program.with_limits(limits.clone()).call(hlist![input])
    });
    assert_eq!(optimised, plain);
    plain
}

#[test]
fn a_pure_subterm_is_computed_once() {
    let sum = |times| doubled(times, Term::var::<U0>(), |it| it.clone() + it);
    assert_eq!(run_forty(sum, 3), Ok(3 << 40));
    assert_eq!(
        run_forty(sum, i64::MAX).unwrap_err().kind(),
        FaultKind::Overflow
    );
}

#[test]
fn a_weakened_subterm_is_the_same_subterm() {
    let double = |it: Term<_, i64>| {
        let_(
            pat::bind("half"),
            it.clone(),
            it.weaken() + Term::var::<U0>(),
        )
    };
    assert_eq!(
        run_forty(|times| doubled(times, Term::var::<U0>(), double), 3),
        Ok(3 << 40)
    );
}

#[test]
fn a_subterm_in_two_branches_stays_behind_both() {
    let x = Term::<HList![i64], i64>::var::<U0>;
    let double = |it: Term<_, i64>| {
        cond(
            x().greater(0),
            it.clone() + 1,
            cond(x().less(0), it - 1, lit(0)),
        )
    };
    let make = |times| doubled(times, lit(100) / x(), double);
    assert_eq!(
        [5, -5, 0].map(|it| run_forty(make, it)),
        [Ok(60), Ok(-60), Ok(0)]
    );
}

#[test]
fn a_subterm_can_mean_something_else_under_each_binder() {
    let double = |it: Term<HList![i64], i64>| {
        let function = |name| lambda((pat::bind(name),), it.clone()).anywhere();
        let x = Term::<HList![i64], i64>::var::<U0>;
        cond(
            (x() % 2).equal(0),
            call(function("half"), (x() / 2,)),
            call(function("more"), (x() + 3,)),
        )
    };
    let by_hand = (0..40).fold(1_000_003, |n, _| if n % 2 == 0 { n / 2 } else { n + 3 });
    assert_eq!(
        run_forty(|times| doubled(times, Term::var::<U0>(), double), 1_000_003),
        Ok(by_hand)
    );
}

#[test]
fn effects_and_assignments_happen_at_each_use() {
    let log = host::function("log").effectful(|n: i64| n);
    let make = |times| {
        let count = || Place::<HList![Mut<i64>, i64], i64>::var::<U0>();
        let step = update(count(), &op::add(), log.apply((Term::var::<U1>(),)));
        let steps = doubled(times, step, |it| seq(it.clone(), it));
        let_(
            pat::bind_mut("count"),
            lit(0),
            seq(steps, Term::read::<U0>()),
        )
    };
    assert_eq!(make(9).optimise().eval(hlist![2]), Ok(1024));
    assert_eq!(run_forty(make, 2).unwrap_err().kind(), FaultKind::Fuel);
}

#[test]
fn a_tail_call_in_a_shared_subterm_stays_one() {
    type Inside = HList![i64, Fun<(i64,), i64>, i64];
    let make = |times| {
        let n = Term::<Inside, i64>::var::<U0>;
        let last = cond(
            n().equal(0),
            Term::var::<U2>(),
            call(Term::var::<U1>(), (n() - 1,)),
        );
        let body = (0..times as i64).fold(last, |it, bit| {
            cond(((n() >> bit) & 1).equal(0), it.clone(), it)
        });
        let functions = Definitions::default().and("down", Lambda::new((pat::bind("n"),), body));
        rec(functions, call(Term::var::<U0>(), (lit(300),)))
    };
    assert_eq!(run_forty(make, 7), Ok(7));
}

type State = HList![i64, Mut<i64>, Mut<Vec<i64>>];

/// Binds the state afresh, so that one subterm can stand under several sets of binders.
fn with_state(seed: i64, body: Term<State, i64>) -> Term<HNil, i64> {
    let body = let_(
        pat::bind("k"),
        lit(seed),
        body ^ Term::read::<U1>() ^ Term::<_, Vec<i64>>::read::<U2>().len(),
    );
    let body = let_(pat::bind_mut("m"), lit(seed + 1), body);
    let_(pat::bind_mut("v"), lit(vec![seed, 2, 3]), body)
}

fn tangle(generator: &mut Generator) -> Term<HNil, i64> {
    let scope = Scope::EMPTY
        .push_mut("v", Rep::of())
        .push_mut("m", Rep::of())
        .push("k", Rep::of());
    let mut leaf = || {
        generator
            .some_term(&scope, &SomeRep::INT)
            .downcast()
            .unwrap()
    };
    let mut pool: Vec<Term<State, i64>> = vec![leaf(), leaf(), leaf()];
    for _ in 0..9 {
        let [a, b] = [2, 4].map(|recent| {
            generator
                .random
                .pick(&pool[pool.len().saturating_sub(recent)..])
        });
        let m = || Place::<State, i64>::var::<U1>();
        pool.push(match generator.random.below(8) {
            0 => a.clone() ^ b ^ a,
            1 => cond((b & 1).equal(0), a.clone(), !a),
            2 => let_(
                pat::bind("n"),
                a.clone(),
                (a ^ b).weaken() | Term::var::<U0>(),
            ),
            3 => with_state(generator.random.between(0, 3), a.clone()).anywhere() ^ a ^ b,
            4 => seq(assign(m(), a.clone() & 7), a ^ b),
            5 => seq(
                a.clone(),
                seq(
                    for_(pat::wild(), lit(0)..lit(2), assign(m(), a.clone() & 3)),
                    a,
                ),
            ),
            6 => call(lambda((), a.clone()), ()) ^ a,
            _ => seq(update(Place::var::<U2>(), &op::push(), a.clone()), a ^ b),
        });
    }
    with_state(1, pool.pop().unwrap())
}

#[test]
fn tangles_of_shared_terms_keep_their_outcome() {
    let options = Options::all().without(&[Feature::PartialMatches]).size(12);
    for_each_seed(&options, 0..40, |generator| {
        let term = tangle(generator);
        let observe =
            |run: &dyn Fn() -> Result<i64, Fault>| Outcome::of(|| run().map(SomeValue::new));
        let limits = Limits::default().fuel(20_000).memory(1 << 20);
        let expected = observe(&|| term.eval_with(hlist![], &limits));
        if !expected.is_exhausted() {
            for backend in back_ends() {
                assert_eq!(observe(&|| term.compile(backend)?.call(hlist![])), expected);
            }
            assert_eq!(
                observe(&|| term.partial_eval_with(5_000).eval(hlist![])),
                expected
            );
        }
    });
}
