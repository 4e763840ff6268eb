//! What running costs on the heap, as a counting allocator sees it.

use allocation_counter::{AllocationInfo, measure};
use std::sync::Arc;
use welltyped::prelude::*;
use welltyped::{Backend, SomeProgram, Value};
use welltyped_tests::backends::{self, load, program, program_with};
use welltyped_tests::generate::host::{Item, take_trace};
use welltyped_tests::generate::{Options, for_each_case};

/// Measures a second run of `work`, since the first may fill tables and buffers that last.
fn when_warm(mut work: impl FnMut()) -> AllocationInfo {
    work();
    measure(work)
}

#[test]
fn a_compiled_scalar_call_allocates_nothing() {
    let texts = [
        "if x > 1.0 { (x * 4.0).sqrt() as i64 + n } else { 0 }",
        "fn fib(n: i64) -> i64 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } } fib(n + 2) - 3",
        "let mut pair = (0, x); for i in 0..=n { pair = (pair.0 + i, pair.1 / 2.0); } pair.0 - 5",
        "match (if n > 0 { Some((n, x)) } else { None }, n % 2) { (Some((a, _)), 1) => a * 2, _ => 0 }",
        "double(n)",
    ];
    let library = Library::new().with_fn(host::function("double").pure(|n: i64| n * 2));
    for (name, backend) in backends::both_ways().filter(|it| !it.0.starts_with("evaluator")) {
        for text in texts {
            let program =
                program_with::<HList![i64, f64], i64>(backend, library.clone(), &["n", "x"], text);
            let heap = when_warm(|| assert!(program.call(hlist![5, 6.25]) == Ok(10)));
            assert_eq!(heap.count_total, 0, "{name} on {text}");
        }
    }
}

fn a_long_loop_runs_in_constant_memory(backend: Backend) {
    let texts = [
        "let mut step = |x: i64| (x, 0); let mut pair = (0, 0);
         for i in 0..n { pair = step(pair.1); step = move |x| (x, i); }
         pair.1 + 2",
        "fn turn(i: i64, last: (String, Option<fn() -> i64>)) -> i64 {
             match last.1 { Some(f) if i == 0 => f(), _ => turn(i - 1, (last.0, Some(move || i))) }
         }
         turn(n, (\"kept\", None)) * n",
    ];
    for text in texts {
        let program = program::<HList![i64], i64>(backend, &["n"], text);
        let most =
            |steps: i64| when_warm(|| assert_eq!(program.call(hlist![steps]), Ok(steps))).bytes_max;
        assert_eq!(most(5_000), most(10), "{text}");
    }
}

fn large_arguments_are_not_copied(backend: Backend) {
    const LARGE: usize = 100_000;
    let item = Item {
        id: 1,
        weight: 0.5,
        name: "n".repeat(LARGE),
        sizes: vec![2; LARGE],
        fragile: None,
    };
    let library = Library::new().with_fn(host::method("weigh").pure(|it: &Item| it.sizes[0]));
    let text = "
        fn last(sizes: Vec<i64>) -> i64 { sizes[sizes.len() - 1] }
        last(item.sizes) + item.weigh() + items[1].sizes[7] + last(numbers) + text.len() - item.name.len()";
    let names = ["item", "items", "numbers", "text"];
    let sum = program_with::<HList![Item, Vec<Item>, Vec<i64>, String], i64>(
        backend, library, &names, text,
    );
    let items = vec![item.clone(); 2];
    let (shared, values) = (Arc::new(item.clone()), Value::new(items.clone()));
    let borrowing = || sum.call(hlist![&item, &items[..], &item.sizes, item.name.as_str()]);
    let sharing = || sum.call(hlist![shared.clone(), &values, &item.sizes[..], &item.name]);
    for call in [&borrowing as &dyn Fn() -> _, &sharing] {
        let heap = when_warm(|| assert_eq!(call(), Ok(8)));
        assert!(heap.bytes_total < 4_000, "{heap:?}");
    }
}

fn an_unshared_vector_or_string_changes_in_place(backend: Backend) {
    let texts = [
        "let mut v = vec![0; 1_000]; for i in 0..n { v[i] = v[i] + v.len(); } v[0]",
        "let mut v = (1, vec![vec![0; 1_000]]); for i in 0..n { v.1[0][i] += 1_000; } v.1[0][0]",
        "let mut v = vec![0; 1_000]; for i in 0..n { let first = v[0]; v.push(first + i); } v.len() - n",
        "let mut s = \"\"; for _ in 0..n { s += \"0123456789\"; } s.len() * 100 / n",
        "fn fill(mut v: Vec<i64>, n: i64) -> i64 { for i in 0..n { v[i] = i; } v.len() } fill(vec![0; 1_000], n)",
    ];
    for text in texts {
        let program = program::<HList![i64], i64>(backend, &["n"], text);
        let heap = when_warm(|| assert_eq!(program.call(hlist![1_000]), Ok(1_000), "{text}"));
        assert!(heap.bytes_total < 100_000, "{heap:?} for {text}");
    }
}

/// The bytes that stay allocated once `text` has been loaded, compiled, run and dropped.
fn leaked(backend: Backend, limits: &Limits, text: &str, wanted: Result<i64, FaultKind>) -> i64 {
    let fail = host::function("fail").effectful(|_: String| Err::<i64, _>("refused"));
    let panic = host::function("panic")
        .effectful(|_: String| -> i64 { std::panic::resume_unwind(Box::new("")) });
    let term = load::<HList![i64], i64>(Library::new().with_fn(fail).with_fn(panic), &["n"], text);
    let heap = when_warm(|| {
        let program = term.compile(backend).unwrap().with_limits(limits.clone());
        assert_eq!(
            program.call(hlist![5]).map_err(|it| it.kind()),
            wanted,
            "{text}"
        );
    });
    heap.bytes_current
}

fn recursive_closures_leak_nothing(backend: Backend) {
    let text = "
        fn even(i: i64, label: String) -> fn() -> i64 { if i == 0 { move || label.len() } else { odd(i - 1, label + \"e\") } }
        fn odd(i: i64, label: String) -> fn() -> i64 { let back = even; move || back(i - 1, label)() }
        let table = vec![even, odd];
        table[n % 2](n, \"\")()";
    assert_eq!(leaked(backend, &Limits::default(), text, Ok(2)), 0);
}

/// Compilers free a few values one by one, and many in another way.
fn many_live_values_leak_nothing(backend: Backend) {
    let bindings: String = (0..20)
        .map(|it| format!("let s{it} = (i + {it}).to_string();"))
        .collect();
    let uses: String = (0..20)
        .map(|it| format!("s{it}.len() * s{it}.len() + "))
        .collect();
    let text = format!(
        "fn turn(i: i64, total: i64) -> i64 {{
            {bindings}
            if i == 0 {{ {uses} total }} else {{ turn(i - 1, {uses} total) }}
        }}
        turn(n, 0)"
    );
    assert_eq!(leaked(backend, &Limits::default(), &text, Ok(345)), 0);
}

fn a_fault_leaks_nothing(backend: Backend) {
    let limits = Limits::default().fuel(3_000).depth(100).memory(50_000);
    let faults = [
        ("1 / i", FaultKind::DivideByZero),
        ("{ v[9] = label; 0 }", FaultKind::Index),
        ("fail(label)", FaultKind::Host),
        ("panic(label)", FaultKind::Host),
        (
            "{ while i == 0 { v[0] = label + \"!\"; } 0 }",
            FaultKind::Fuel,
        ),
        ("down(-1, label).0", FaultKind::Depth),
        (
            "{ while i == 0 { v.push(label + \"!\"); } 0 }",
            FaultKind::Memory,
        ),
    ];
    for (fault, kind) in faults {
        let text = format!(
            "fn down(i: i64, label: String) -> (i64, String) {{
                let mut v = vec![label, i.to_string()];
                let cell = Ref::new(move || label);
                let deeper = (v[1] + \"?\", if i == 0 {{ {fault} }} else {{ down(i - 1, label).0 }});
                (deeper.1 + v.len(), cell.get()() + deeper.0)
            }}
            down(n, n.to_string()).0"
        );
        assert_eq!(leaked(backend, &limits, &text, Err(kind)), 0, "{fault}");
    }
}

/// The limit that the manual states.
fn a_cycle_through_a_cell_lasts_until_it_is_broken(backend: Backend) {
    let cycle = "let own = Ref::new(|i: i64| i); own.set(move |i| if i == 0 { 7 } else { own.get()(i - 1) });";
    let left = format!("{cycle} own.get()(n)");
    assert!(leaked(backend, &Limits::default(), &left, Ok(7)) > 0);
    let broken = format!("{cycle} let answer = own.get()(n); own.set(|i| i); answer");
    assert_eq!(leaked(backend, &Limits::default(), &broken, Ok(7)), 0);
}

fn generated_terms_leak_nothing(backend: Backend) {
    for options in [Options::all(), Options::all().tangled()] {
        for_each_case(&options, 0..50, |case| {
            let program = SomeProgram::new(&case.scope, &case.term, backend).unwrap();
            let heap = when_warm(|| drop((program.call(&case.arguments()), take_trace())));
            assert_eq!(heap.count_current, 0, "on\n{}", case.term);
        });
    }
}

welltyped_tests::on_each_backend!(
    a_long_loop_runs_in_constant_memory,
    large_arguments_are_not_copied,
    an_unshared_vector_or_string_changes_in_place,
    recursive_closures_leak_nothing,
    many_live_values_leak_nothing,
    a_fault_leaks_nothing,
    a_cycle_through_a_cell_lasts_until_it_is_broken,
    generated_terms_leak_nothing,
);
