//! Terms and values of any depth are built, run, compared and dropped on a small stack.

use welltyped::build::{call, cond, lambda, let_, lit};
use welltyped::prelude::*;
use welltyped::typenum::U0;
use welltyped::{Backend, Rep, Scope, SomePat, SomeProgram, SomeRep, SomeTerm, SomeValue};
use welltyped_tests::backends::{on_small_stack, program_with};

const MILLION: i64 = 1_000_000;
/// A debug build takes seconds over a million levels, so there each back end gets fewer: still
/// several times what a plain recursion could reach on this stack.
const DEEP: i64 = if cfg!(debug_assertions) {
    12_000
} else {
    MILLION
};

type Open = Term<HList![i64], i64>;

fn nest(levels: i64, wrap: impl Fn(Open) -> Open) -> Open {
    (0..levels).fold(Term::var::<U0>(), |inner, _| wrap(inner))
}

#[test]
fn a_term_a_million_deep() {
    on_small_stack(|| {
        let (add, one) = (op::add::<i64, i64>(), lit(1));
        let chain = || nest(MILLION, |inner| add.apply((inner, one.clone())));
        let (first, second) = (chain(), chain());
        assert!(first == second);
        assert_eq!(first.eval(hlist![1]), Ok(MILLION + 1));
    });
}

fn terms_nest_in_every_position(backend: Backend) {
    let (n, add) = (Open::var::<U0>(), op::add::<i64, i64>());
    let (positive, next) = (n.clone().greater(0), Term::var::<U0>() + 1);
    let shapes: [(&str, &(dyn Fn(Open) -> Open + Sync), i64); 5] = [
        (
            "left operand",
            &|inner| add.apply((inner, n.clone())),
            DEEP + 1,
        ),
        (
            "right operand",
            &|inner| add.apply((n.clone(), inner)),
            DEEP + 1,
        ),
        ("branch", &|inner| cond(positive.clone(), inner, lit(0)), 1),
        (
            "bound value",
            &|inner| let_(pat::bind("x"), inner, next.clone()),
            DEEP + 1,
        ),
        (
            "argument",
            &|inner| call(lambda((pat::bind("x"),), next.clone()), (inner,)),
            DEEP + 1,
        ),
    ];
    for (shape, wrap, answer) in shapes {
        let found = on_small_stack(|| nest(DEEP, wrap).compile(backend)?.call(hlist![1]));
        assert_eq!(found, Ok(answer), "{shape}");
    }
}

/// `Some(Some(… n …))`, taken apart by one pattern.
fn types_and_patterns_nest(backend: Backend) {
    let levels = DEEP / 4;
    let found = on_small_stack(|| {
        let scope = Scope::EMPTY.push("n", Rep::<i64>::of());
        let mut value: SomeTerm<_> = Open::var::<U0>().into();
        let mut pattern = SomePat::bind("x", &SomeRep::INT, false);
        for _ in 0..levels {
            let rep = SomeRep::option(value.rep().clone());
            value = SomeTerm::construct(&rep, 1, [value]).unwrap();
            pattern = SomePat::variant(&rep, 1, [pattern]).unwrap();
        }
        let term = pattern.open(|pat| SomeTerm::let_(pat, &value, &pat.binders().get(0)?.term()));
        SomeProgram::new(&scope, &term.unwrap(), backend)?.call(&[SomeValue::new(7_i64)])
    });
    assert_eq!(format!("{found:?}"), "Ok(7)");
}

#[derive(Type, Clone, PartialEq, Debug)]
enum List {
    Nil,
    Cons(i64, Box<List>),
}

const BUILD: &str = "
    fn build(n: i64) -> List { let mut list = List::Nil; for i in 0..n { list = List::Cons(i, list); } list }
    fn length(list: List, so_far: i64) -> i64 {
        match list { List::Nil => so_far, List::Cons(_, rest) => length(rest, so_far + 1) }
    }";

fn with_lists<T: Type>(backend: Backend, text: &str) -> Program<HList![i64], T> {
    program_with(
        backend,
        Library::new().with_type::<List>(),
        &["n"],
        &format!("{BUILD}{text}"),
    )
}

#[test]
fn a_value_a_million_deep() {
    let compare = with_lists(Evaluator.into(), "let list = build(n); list == list");
    assert_eq!(on_small_stack(|| compare.call(hlist![MILLION])), Ok(true));
}

fn values_nest(backend: Backend) {
    let text = "let list = build(n); (list == build(n), length(list, 0), list.to_string().ends_with(\"))\"))";
    let compare = with_lists(backend, text);
    assert_eq!(
        on_small_stack(|| compare.call(hlist![DEEP])),
        Ok((true, DEEP, true))
    );
}

fn a_chain_of_closures_is_dropped(backend: Backend) {
    let text = "let mut f = |x: i64| x; for i in 0..n { let g = f; f = move |x| if x == 0 { i } else { g(x - 1) }; } f";
    let chain = with_lists::<Fun<(i64,), i64>>(backend, text);
    assert_eq!(
        on_small_stack(|| chain.call(hlist![DEEP])?.call((2,))),
        Ok(DEEP - 3)
    );
}

/// Rust's own `Drop` of the result would overflow the stack.
fn a_value_too_deep_for_rust_is_refused(backend: Backend) {
    let list = with_lists::<List>(backend, "build(n)");
    assert_eq!(list.call(hlist![1]), Ok(List::Cons(0, Box::new(List::Nil))));
    assert_eq!(
        on_small_stack(|| list.call(hlist![DEEP]))
            .unwrap_err()
            .kind(),
        FaultKind::Depth
    );
}

welltyped_tests::on_each_backend!(
    terms_nest_in_every_position,
    types_and_patterns_nest,
    values_nest,
    a_chain_of_closures_is_dropped,
    a_value_too_deep_for_rust_is_refused,
);

/// The evaluator tests the stack from frames of several sizes, which must agree on what to do when
/// the limit falls between them. Only an optimised build has the jumps that could make them loop.
#[test]
fn calls_reach_the_end_of_the_stack_at_every_offset() {
    fn below<R>(frames: usize, work: &dyn Fn() -> R) -> R {
        match frames {
            0 => work(),
            _ => std::hint::black_box(below(std::hint::black_box(frames - 1), work)),
        }
    }
    let term = term! { [n: i64] =>
        fn down(n: i64) -> i64 { if n == 0 { 0 } else { 1 + down(n - 1) } }
        down(n)
    };
    on_small_stack(|| {
        for frames in 0..40 {
            assert_eq!(below(frames, &|| term.eval(hlist![10_000])), Ok(10_000));
        }
    });
}
