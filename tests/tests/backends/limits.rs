//! Fuel, call depth, memory and cancellation stop a run with a fault, and leave the program usable.

use std::sync::mpsc;
use welltyped::prelude::*;
use welltyped::{Backend, host};
use welltyped_tests::backends::{on_small_stack, program, program_with};
use welltyped_tests::generate::host::Tree;

fn limited(backend: Backend, limits: &Limits, text: &str) -> Program<HList![i64], i64> {
    program_with(backend, Library::new().with_type::<Tree>(), &["n"], text)
        .with_limits(limits.clone())
}

/// Each text needs more the larger `n` is. With `small` it fits the limits, before and after
/// failing to with `large`.
#[track_caller]
fn stops(backend: Backend, limits: Limits, kind: FaultKind, texts: &[(&str, i64, i64)]) {
    for &(text, small, large) in texts {
        let program = limited(backend, &limits, text);
        let fitting = program.call(hlist![small]);
        assert!(fitting.is_ok(), "{fitting:?} from {text}");
        assert_eq!(
            program.call(hlist![large]).map_err(|it| it.kind()),
            Err(kind),
            "{text}"
        );
        assert_eq!(program.call(hlist![small]), fitting, "{text}");
    }
}

const FOR_EVER: i64 = i64::MAX;

#[rustfmt::skip]
fn fuel_bounds_every_kind_of_work(backend: Backend) {
    stops(backend, Limits::default().fuel(5_000), FaultKind::Fuel, &[
        ("let mut i = 0; while i < n { i += 1; } i", 1_000, FOR_EVER),
        ("let mut x = 0; for i in 0..=n { x ^= i; } x", 1_000, FOR_EVER),
        ("fn count(i: i64) -> i64 { if i == 0 { 0 } else { count(i - 1) } } count(n)", 1_000, FOR_EVER),
        ("fn wide(i: i64) -> i64 { if i == 0 { 1 } else { wide(i - 1) + wide(i - 1) } } wide(n)", 8, 60),
        ("let v = vec![1; n]; let mut x = 0; for a in v { for b in v { x += a * b; } } x", 20, 1_000),
        ("let mut f = |x: i64| x + 1; for _ in 0..n { let g = f; f = move |x| g(g(x)); } f(0)", 8, 60),
        // The work is inside primitives.
        ("let mut s = \"ab\"; for _ in 0..n { s = s + s; } s.len()", 8, 26),
        ("let v = vec![n; n]; v[n - 1]", 1_000, 10_000_000),
        ("let mut t = Tree::Leaf(1); for _ in 0..n { t = Tree::Fork { left: t, right: t }; } t.to_string().len()", 4, 60),
    ]);
}

fn each_call_gets_its_fuel_afresh(backend: Backend) {
    let sum = limited(
        backend,
        &Limits::default().fuel(1_500),
        "let mut x = 0; for i in 0..n { x += i; } x",
    );
    (0..5).for_each(|_| assert_eq!(sum.call(hlist![1_000]), Ok(499_500)));
}

const NESTING: [&str; 3] = [
    "fn down(i: i64) -> i64 { if i == 0 { 0 } else { 1 + down(i - 1) } } down(n)",
    "fn ping(i: i64) -> i64 { if i == 0 { 0 } else { 1 + pong(i - 1) } }
     fn pong(i: i64) -> i64 { if i == 0 { 0 } else { ping(i - 1) + 1 } }
     ping(n)",
    "let own = Ref::new(|i: i64| i);
     own.set(move |i| if i == 0 { own.set(|i| i); 0 } else { 1 + own.get()(i - 1) });
     own.get()(n)",
];

fn calls_nest_100_000_deep_by_default(backend: Backend) {
    let down = limited(backend, &Limits::default(), NESTING[0]);
    on_small_stack(|| {
        assert_eq!(down.call(hlist![100_000]), Ok(100_000));
        assert_eq!(
            down.call(hlist![FOR_EVER]).unwrap_err().kind(),
            FaultKind::Depth
        );
    });
}

fn depth_can_be_set(backend: Backend) {
    let texts = NESTING.map(|text| (text, 4_900, 20_000));
    on_small_stack(|| {
        stops(
            backend,
            Limits::default().depth(5_000),
            FaultKind::Depth,
            &texts,
        )
    });
}

fn the_stack_counts_as_memory(backend: Backend) {
    let limits = Limits::default().depth(usize::MAX).memory(8 << 20);
    on_small_stack(|| {
        stops(
            backend,
            limits,
            FaultKind::Depth,
            &[(NESTING[0], 100, FOR_EVER)],
        )
    });
}

fn a_self_tail_call_does_not_nest(backend: Backend) {
    let text = "
        fn sum(i: i64, total: i64) -> i64 {
            match i % 3 {
                _ if i == 0 => total,
                0 => { let next = i - 1; sum(next, total + i) }
                _ => if i > 0 { sum(i - 1, total + i) } else { 0 },
            }
        }
        fn all(i: i64) -> bool { i == 0 || (i > 0 && all(i - 1)) }
        if all(n) { sum(n, 0) } else { 0 }";
    let sum = limited(backend, &Limits::default().depth(3), text);
    assert_eq!(sum.call(hlist![1_000]), Ok(500_500));
}

#[rustfmt::skip]
fn memory_bounds_every_kind_of_value(backend: Backend) {
    stops(backend, Limits::default().memory(100_000), FaultKind::Memory, &[
        ("let v = vec![n; n]; v[n - 1]", 1_000, FOR_EVER),
        ("let mut v = vec![0]; for i in 0..n { v.push(i); } v[n]", 1_000, FOR_EVER),
        ("let mut s = \"ab\"; for _ in 0..n { s = s + s; } s.len()", 10, 100),
        ("let mut v = vec![vec![0; 100]; n]; for i in 0..n { v[i][0] = i; } v[n - 1][0]", 20, 1_000),
        ("let mut t = Tree::Empty; for i in 0..n { t = Tree::Fork { left: t, right: Tree::Leaf(i) }; } (t == Tree::Empty) as i64", 100, FOR_EVER),
        ("let mut f = |x: i64| x; for i in 0..n { let g = f; f = move |x| g(x) + i; } f(0)", 100, FOR_EVER),
        ("let mut v = vec![Ref::new(0); n]; for i in 0..n { v[i] = Ref::new(i); } v[n - 1].get()", 100, 5_000),
    ]);
}

fn freed_memory_can_be_used_again(backend: Backend) {
    let text = "let mut x = 0; for i in 0..n { let v = vec![i; 5_000]; x += v[i]; } x";
    let churn = limited(backend, &Limits::default().memory(100_000), text);
    assert_eq!(churn.call(hlist![20]), Ok(190));
}

fn the_default_memory_limit_is_finite(backend: Backend) {
    let texts = [("let v = vec![n; n]; v[n - 1]", 1_000, 1 << 28)];
    stops(backend, Limits::default(), FaultKind::Memory, &texts);
}

fn a_result_that_sharing_makes_huge_is_refused(backend: Backend) {
    let nested = program::<HList![i64], Vec<Vec<i64>>>(backend, &["n"], "vec![vec![0; n]; n]");
    let nested = nested.with_limits(Limits::default().memory(1 << 20));
    assert_eq!(nested.call(hlist![2]), Ok(vec![vec![0; 2]; 2]));
    assert_eq!(
        nested.call(hlist![10_000]).unwrap_err().kind(),
        FaultKind::Memory
    );
}

fn another_thread_can_cancel(backend: Backend) {
    let texts = [
        "started(); let mut i = 0; while i < n { i += 1; } i",
        "fn spin(i: i64) -> i64 { if i == 0 { 3 } else { spin(i - 1) } } started(); spin(n)",
    ];
    for text in texts {
        let (sender, receiver) = mpsc::channel();
        let started = host::function("started").effectful(move || sender.send(()));
        let cancel = Cancel::default();
        let spin = program_with::<HList![i64], i64>(
            backend,
            Library::new().with_fn(started),
            &["n"],
            text,
        );
        let spin = spin.with_limits(Limits::default().cancelled_by(&cancel));
        std::thread::scope(|scope| {
            let running = scope.spawn(|| spin.call(hlist![FOR_EVER]));
            receiver.recv().unwrap();
            cancel.cancel();
            assert_eq!(
                running.join().unwrap().unwrap_err().kind(),
                FaultKind::Cancelled
            );
        });
        cancel.reset();
        assert_eq!(spin.call(hlist![3]), Ok(3));
    }
}

welltyped_tests::on_each_backend!(
    fuel_bounds_every_kind_of_work,
    each_call_gets_its_fuel_afresh,
    calls_nest_100_000_deep_by_default,
    depth_can_be_set,
    the_stack_counts_as_memory,
    a_self_tail_call_does_not_nest,
    memory_bounds_every_kind_of_value,
    freed_memory_can_be_used_again,
    the_default_memory_limit_is_finite,
    a_result_that_sharing_makes_huge_is_refused,
    another_thread_can_cancel,
);
