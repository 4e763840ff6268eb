//! What `run` costs, and whose budget it spends.

use std::sync::atomic::{AtomicUsize, Ordering};
use welltyped::Backend;
use welltyped::prelude::*;
use welltyped_tests::backends::{load, on_small_stack, program, program_with};
use welltyped_tests::on_each_backend;

on_each_backend!(
    generated_functions_keep_the_limits,
    run_is_a_level_of_depth,
    code_counts_as_memory,
    a_fault_points_into_the_quote,
    borrowed_arguments_are_copied_into_code
);

fn generated_functions_keep_the_limits(backend: Backend) {
    let text = "run(quote { fn down(n: i64) -> i64 { if n == 0 { 0 } else { 1 + down(n - 1) } } down })(n)";
    let down = program::<HList![i64], i64>(backend, &["n"], text)
        .with_limits(Limits::default().depth(100));
    assert_eq!(down.call(hlist![50]), Ok(50));
    assert_eq!(down.call(hlist![500]).unwrap_err().kind(), FaultKind::Depth);
}

fn run_is_a_level_of_depth(backend: Backend) {
    let text = "let c: Ref<Code<i64>> = Ref::new(quote { 0 }); c.set(quote { 1 + run(c.get()) }); run(c.get())";
    let endless =
        program::<HNil, i64>(backend, &[], text).with_limits(Limits::default().depth(5000));
    assert_eq!(
        on_small_stack(|| endless.call(hlist![]))
            .unwrap_err()
            .kind(),
        FaultKind::Depth
    );
}

fn code_counts_as_memory(backend: Backend) {
    let small = Limits::default().memory(1 << 18);
    let grown = |text| {
        program::<HNil, ()>(backend, &[], text)
            .with_limits(small.clone())
            .call(hlist![])
    };
    let kept = grown("let mut c = quote { 0 }; while true { c = quote { ~c + 1 }; }");
    assert_eq!(kept.unwrap_err().kind(), FaultKind::Memory);
    assert_eq!(grown("for i in 0..1500 { run(quote { i + 1 }); }"), Ok(()));
    // Each level binds the name anew, twice, so linking cannot keep the sharing.
    let doubled = "let mut c: Code<{x: i64, y: i64}, i64> = quote { x + y };
        for _ in 0..60 { c = quote { ({ let x = y; ~c }) + { let y = x; ~c } }; }
        run(quote { let x = 0; let y = 0; ~c });";
    assert_eq!(grown(doubled).unwrap_err().kind(), FaultKind::Memory);
}

fn a_fault_points_into_the_quote(backend: Backend) {
    let divide = program::<HList![i64], i64>(
        backend,
        &["n"],
        "let c = quote { 1 / d };\nrun(quote { |d: i64| 2 + ~c })(n)",
    );
    assert_eq!(
        divide
            .call(hlist![0])
            .unwrap_err()
            .location()
            .unwrap()
            .line_and_column(),
        (1, 17)
    );
}

fn borrowed_arguments_are_copied_into_code(backend: Backend) {
    let quoting = program::<HList![String], Code<HNil, String>>(backend, &["s"], "quote { s }");
    let mut text = String::from("before");
    let code = quoting.call(hlist![&text]).unwrap();
    text.replace_range(.., "after!");
    assert_eq!(code.to_string(), "\"before\"");
}

/// The optimiser calls a pure function on constants while it compiles, which shows how often that is.
#[test]
fn the_same_code_is_compiled_once() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let counted = host::function("counted").pure(|n: i64| {
        CALLS.fetch_add(1, Ordering::Relaxed);
        n
    });
    let text = "let c = quote { counted(k) }; let mut sum = 0; for _ in 0..k { sum += run(c) + run(quote { counted(1) }); } sum";
    let sum = program_with::<HList![i64], i64>(
        Closures.into(),
        Library::new().with_fn(counted),
        &["k"],
        text,
    );
    assert_eq!(sum.call(hlist![10]), Ok(110));
    assert_eq!(CALLS.load(Ordering::Relaxed), 2);
}

/// Linking spends a unit of fuel on each piece and node, so a bound on fuel bounds its work.
#[test]
fn generating_under_ten_thousand_binders_is_linear() {
    let generators = [
        "fn nest<G>(n: i64, sum: Code<G, i64>) -> Code<G, i64> {
            if n == 0 { sum } else { quote { let x = 1; let unused = 0; ~nest(n - 1, quote { ~sum + x }) } }
        }
        nest(10000, quote { 0 })",
        "let mut c: Code<{x: i64, y: i64}, i64> = quote { x + y };
        for _ in 0..10000 { c = quote { let x = x + 1; ~c }; }
        quote { let x = 0; let y = 0; ~c }",
    ];
    on_small_stack(|| {
        for generator in generators {
            let term = load::<HNil, i64>(Library::new(), &[], &format!("run({{ {generator} }})"));
            assert_eq!(
                term.eval_with(hlist![], &Limits::default().fuel(30 * 10_000)),
                Ok(10_000)
            );
        }
    });
}

#[test]
fn quotes_nest_as_deep_as_text_does() {
    let text = format!("{}1{}", "quote { ".repeat(5000), " }".repeat(5000));
    let run = || {
        let term = Loader::new()
            .load_any(format!("let c = {text}; c.to_string().len()"))
            .unwrap();
        term.downcast::<i64>().unwrap().eval(hlist![])
    };
    assert_eq!(on_small_stack(run), Ok(text.len() as i64 - 10));
}

#[test]
fn deep_code_is_compared_printed_and_dropped_on_a_small_stack() {
    let text = "fn chain(n: i64) -> Code<i64> { let mut c = quote { 0 }; for _ in 0..n { c = quote { ~c + 1 }; } c }
        fn inner(n: i64) -> Dyn { let mut d = dyn { 0 }; for _ in 0..n { let kept = d; d = dyn { kept }; } d }
        (chain(20000) == chain(20000), chain(20000).to_string().len(), inner(5000) == inner(5000), inner(5000).to_string().len())";
    let term = load::<HNil, (bool, i64, bool, i64)>(Library::new(), &[], text);
    assert_eq!(
        on_small_stack(|| term.eval(hlist![])),
        Ok((true, 80_001, true, 40_001))
    );
}
