//! Inputs, requested types and scopes.

use welltyped::prelude::*;
use welltyped::{Binder, Binders, Scope, SomeProgram, SomeRep, SomeValue};

#[test]
fn inputs_are_taken_in_the_order_added() {
    let loader = Loader::new()
        .input::<i64>("a")
        .input::<String>("b")
        .input::<i64>("c");
    let term: Term<HList![i64, String, i64], i64> = loader.load("a - c + b.len()").unwrap();
    assert_eq!(term.eval(hlist![10, "xy", 3]), Ok(9));
}

#[test]
fn the_requested_type_guides_inference() {
    let loader = Loader::new();
    let add = loader.load::<Fun<(f64, f64), f64>>("|a, b| a + b").unwrap();
    assert_eq!(add.eval(hlist![]).unwrap().call((1.0, 2.0)), Ok(3.0));
    assert_eq!(
        loader.load::<Vec<bool>>("vec![]").unwrap().eval(hlist![]),
        Ok(vec![])
    );
    assert_eq!(
        loader.load_any("vec![]").unwrap().rep().to_string(),
        "Vec<()>"
    );
}

#[test]
fn the_scope_and_the_result_can_be_known_only_at_run_time() {
    let columns = [
        Binder::new("count", SomeRep::INT),
        Binder::new("weight", SomeRep::FLOAT),
    ];
    let value = Binders::declare(columns, |columns| {
        let scope = Scope::EMPTY.enter(columns);
        let loader = Loader::new().scope(scope.clone());
        let term =
            SomeRep::FLOAT.open(|rep| loader.load_at(rep, "count as f64 * weight").unwrap().into());
        let program = SomeProgram::new(&scope, &term, Evaluator).unwrap();
        program
            .call(&[SomeValue::new(1.5), SomeValue::new(4)])
            .unwrap()
    });
    assert_eq!(format!("{value:?}"), "6.0");
}

#[test]
fn a_mutable_variable_of_the_scope_can_be_assigned() {
    let loader = Loader::new().scope(Scope::EMPTY.push_mut("n", welltyped::Rep::<i64>::of()));
    let body = loader.load::<i64>("n += 1; n * 2").unwrap();
    assert_eq!(
        build::let_(pat::bind_mut("n"), build::lit(20), body).eval(hlist![]),
        Ok(42)
    );
}

#[test]
fn text_and_the_macro_give_the_same_term() {
    let loaded = Loader::new()
        .input::<i64>("x")
        .load::<i64>("let y = x * x; if y > 9 && x > 0 { y } else { -x }");
    assert_eq!(
        loaded.unwrap(),
        term! { [x: i64] => let y = x * x; if y > 9 && x > 0 { y } else { -x } }
    );
}

#[test]
fn text_that_ends_too_early_says_so() {
    let incomplete = |text: &str| Loader::new().load_any(text).unwrap_err().is_incomplete();
    assert_eq!(
        ["fn f() {", "1 +", "1 + )", "x"].map(incomplete),
        [true, true, false, false]
    );
}

#[test]
fn threads_can_share_a_loader_and_its_errors() {
    let loader = Loader::new().input::<i64>("n");
    let error = std::thread::scope(|threads| threads.spawn(|| loader.load::<bool>("n")).join());
    let error: Box<dyn std::error::Error + Send + Sync> = error.unwrap().unwrap_err().into();
    assert!(
        error
            .to_string()
            .starts_with("error[type]: expected `bool`, found `i64`\n --> <text>:1:1")
    );
}
