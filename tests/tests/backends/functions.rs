//! Function values outlive their programs, and cross between back ends and threads.

use welltyped::Backend;
use welltyped::prelude::*;
use welltyped_tests::backends::{self, on_small_stack, program};

type Unary = Fun<(i64,), i64>;

fn a_function_outlives_its_program_and_arguments(backend: Backend) {
    let text = "
        fn sum(v: Vec<i64>, i: i64) -> i64 { if i == 0 { 0 } else { v[i - 1] + sum(v, i - 1) } }
        let calls = Ref::new(0);
        move |i: i64| { calls.set(calls.get() + 1); (label + calls.get().to_string(), sum(v, i)) }";
    let kept: Fun<(i64,), (String, i64)> = {
        let (numbers, label) = (vec![1, 2, 3], String::from("call "));
        let make = program::<HList![Vec<i64>, String], _>(backend, &["v", "label"], text);
        make.call(hlist![&numbers, &label]).unwrap()
    };
    assert_eq!(kept.call((2,)), Ok(("call 1".into(), 3)));
    assert_eq!(kept.call((4,)).unwrap_err().kind(), FaultKind::Index);
    assert_eq!(kept.call((3,)), Ok(("call 3".into(), 6)));
}

fn a_function_keeps_its_limits(backend: Backend) {
    let text = "|n: i64| { let mut x = 0; for i in 0..n { x += i; } x }";
    let make = program::<HNil, Unary>(backend, &[], text).with_limits(Limits::default().fuel(500));
    let sum = make.call(hlist![]).unwrap();
    assert_eq!(sum.call((1_000,)).unwrap_err().kind(), FaultKind::Fuel);
    assert_eq!(sum.call((100,)), Ok(4_950));
    assert_eq!(
        sum.with_limits(Limits::default()).call((1_000,)),
        Ok(499_500)
    );
}

fn any_back_end_can_call_it(backend: Backend) {
    type Mixed = Fun<((i64, f64), Option<bool>, String, Unary), Either<(f64, String), i64>>;
    let text = "|(a, b), flag, text, f| match flag { Some(true) => Left((b * 2.0, text + \"!\")), _ => Right(f(a)) }";
    let mixed: Mixed = program::<HNil, _>(backend, &[], text)
        .call(hlist![])
        .unwrap();
    for (name, other) in backends::all() {
        let text =
            "(g((n, 1.5), Some(true), \"a\", |x| x), g((n, 0.0), None, \"\", |x| 12 / x + n))";
        let caller = program::<HList![Mixed, i64], _>(other, &["g", "n"], text);
        let both: (Either<(f64, String), i64>, Either<(f64, String), i64>) =
            (Left((3.0, "a!".into())), Right(7));
        assert_eq!(
            caller.call(hlist![mixed.clone(), 4]),
            Ok(both),
            "from {name}"
        );
        assert_eq!(
            caller.call(hlist![mixed.clone(), 0]).unwrap_err().kind(),
            FaultKind::DivideByZero
        );
    }
}

fn recursion_can_alternate_between_back_ends(backend: Backend) {
    let bounce = program::<HNil, Fun<(Unary, i64), i64>>(backend, &[], "|back, i| 1 + back(i)");
    let bounce = bounce.call(hlist![]).unwrap();
    for (name, other) in backends::all() {
        let text = "
            let own = Ref::new(|i: i64| i);
            own.set(move |i| if i == 0 { own.set(|i| i); 0 } else { bounce(own.get(), i - 1) });
            own.get()(n)";
        let down =
            program::<HList![Fun<(Unary, i64), i64>, i64], i64>(other, &["bounce", "n"], text);
        let down = down.with_limits(Limits::default().depth(5_000));
        let call = |n: i64| on_small_stack(|| down.call(hlist![bounce.clone(), n]));
        assert_eq!(call(2_000), Ok(2_000), "with {name}");
        assert_eq!(
            call(-1).unwrap_err().kind(),
            FaultKind::Depth,
            "with {name}"
        );
    }
}

fn a_primitive_can_be_a_function(backend: Backend) {
    let twice = program::<HList![Unary, i64], i64>(backend, &["f", "n"], "f(f(n) - 1)");
    let negate = Fun::from(op::neg::<i64>());
    assert_eq!(twice.call(hlist![negate.clone(), 5]), Ok(6));
    assert_eq!(
        twice.call(hlist![negate, i64::MIN]).unwrap_err().kind(),
        FaultKind::Overflow
    );
}

fn threads_share_programs_functions_and_cells(backend: Backend) {
    let text = "
        let base = vec![1, 2, 3];
        move |i: i64| { let mut own = base; own[0] = i; last.set((i, i.to_string())); own[0] + own[2] / (i % 7) }";
    let last = Ref::new((0_i64, String::from("0")));
    let make = program::<HList![Ref<(i64, String)>], Unary>(backend, &["last"], text);
    let shared = make.call(hlist![last.clone()]).unwrap();
    let work = |thread: i64| {
        let own = make.call(hlist![last.clone()]).unwrap();
        for i in thread * 100..thread * 100 + 100 {
            let wanted = 3_i64.checked_div(i % 7).map(|it| i + it);
            assert_eq!(
                (shared.call((i,)).ok(), own.call((i,)).ok()),
                (wanted, wanted)
            );
            let (number, text) = last.get().unwrap();
            assert_eq!(number.to_string(), text);
        }
    };
    std::thread::scope(|scope| (0..8).for_each(|thread| _ = scope.spawn(move || work(thread))));
}

welltyped_tests::on_each_backend!(
    a_function_outlives_its_program_and_arguments,
    a_function_keeps_its_limits,
    any_back_end_can_call_it,
    recursion_can_alternate_between_back_ends,
    a_primitive_can_be_a_function,
    threads_share_programs_functions_and_cells,
);
