//! A borrowed argument must not be read after the call, whichever way a part of it gets out.

use welltyped::prelude::*;
use welltyped::{Backend, Value};
use welltyped_tests::backends::{program, program_with};
use welltyped_tests::on_each_backend;

/// Lends `program` a string, and then changes that in place, so a view that was kept shows.
fn lend<T: Type>(program: &Program<HList![String], T>) -> T {
    let mut text = String::from("lent");
    let result = program.call(hlist![&text]).unwrap();
    text.make_ascii_uppercase();
    text.leak();
    result
}

fn through_what_a_constant_leads_to(backend: Backend) {
    let sources = [
        "slot.set(s)",
        "slots[0].set(s)",
        "keep(s)",
        "run(quote { slot }).set(s)",
        "match quote { slot } { quote { ~lit(c: Ref<String>) } => c.set(s), _ => () }",
        "match dyn { slot } { dyn { ~lit(c: Ref<String>) } => c.set(s), _ => () }",
        "match quote { keep } { quote { ~lit(f: fn(String)) } => f(s), _ => () }",
    ];
    let mut kept = Vec::new();
    for source in sources {
        let slot = Ref::new(String::new());
        let keeper: Program<HList![Ref<String>], Fun<(String,), ()>> =
            program(backend, &["slot"], "|s: String| slot.set(s)");
        let library = Library::new()
            .with_const("keep", keeper.call(hlist![slot.clone()]).unwrap())
            .with_const("slots", vec![slot.clone()])
            .with_const("slot", slot.clone());
        lend::<()>(&program_with(backend, library, &["s"], source));
        kept.push((source, slot.get().unwrap()));
    }
    assert_eq!(kept, sources.map(|source| (source, "lent".into())));
}

fn through_the_result(backend: Backend) {
    let function: Fun<(), String> = lend(&program(backend, &["s"], "|| s"));
    assert_eq!(function.call(()).unwrap(), "lent");

    let cell: Option<Ref<String>> = lend(&program(backend, &["s"], "Some(Ref::new(s))"));
    assert_eq!(cell.unwrap().get().unwrap(), "lent");

    for source in ["lift(s)", "quote { s }"] {
        let code: Code<HNil, String> = lend(&program(backend, &["s"], source));
        assert_eq!(code.term().unwrap().eval(hlist![]).unwrap(), "lent");
    }
}

fn through_an_opaque_value(backend: Backend) {
    #[derive(Clone, Type)]
    #[welltyped(opaque)]
    struct Safe(Ref<String>);

    let slot = Ref::new(String::new());
    let library = Library::new()
        .with_const("safe", Safe(slot.clone()))
        .with_fn(host::function("open").pure(|safe: &Safe| safe.0.clone()));
    lend::<()>(&program_with(backend, library, &["s"], "open(safe).set(s)"));
    assert_eq!(slot.get().unwrap(), "lent");
}

fn a_shared_value_is_copied_by_each_thread_that_changes_it(backend: Backend) {
    let source = "let mut own = v; own[0] += n; own.push(n); own";
    let change: Program<HList![Vec<i64>, i64], Vec<i64>> = program(backend, &["v", "n"], source);
    let (change, shared) = (&change, &Value::new(vec![10]));
    std::thread::scope(|scope| {
        for n in 0..4 {
            scope.spawn(move || assert_eq!(change.call(hlist![shared, n]), Ok(vec![10 + n, n])));
        }
    });
    assert_eq!(shared.to_rust(), Ok(vec![10]));
}

on_each_backend!(
    through_what_a_constant_leads_to,
    through_the_result,
    through_an_opaque_value,
    a_shared_value_is_copied_by_each_thread_that_changes_it,
);
