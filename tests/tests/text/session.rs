//! Entries that build on each other.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use welltyped::prelude::*;
use welltyped::session::{DefinitionKind, Session};
use welltyped::{Backend, Scope, SomeTerm};
use welltyped_tests::{backends, cases, on_each_backend};

fn session_on(backend: Backend) -> Session {
    let mut session = Session::new(Loader::new());
    session.set_backend(backend);
    session
}

fn answer(session: &mut Session, entry: &str) -> String {
    match session.run(entry) {
        Ok(reply) => format!("{:?}", reply.value()),
        Err(error) => format!("error: {}", error.kind()),
    }
}

/// Each line is an entry, with ` ==> ` and its answer unless that is `()`.
#[track_caller]
fn converse(session: &mut Session, dialogue: &str) {
    for line in dialogue.lines() {
        let (entry, expected) = line.split_once(" ==> ").unwrap_or((line, "()"));
        let before = session.clone();
        let found = answer(session, entry);
        assert!(
            found == expected,
            "{line}\ngave {found}: {:?}",
            before.type_of(entry)
        );
    }
}

on_each_backend!(
    every_kind_of_definition_is_kept,
    a_failed_entry_leaves_only_its_cells_changed,
    functions_keep_what_they_were_defined_with,
    code_keeps_its_environment,
);

fn every_kind_of_definition_is_kept(backend: Backend) {
    let dialogue = "let (a, mut b, _) = (1, vec![2], 3)
        let (Left(c) | Right(c)) = Right::<i64, i64>(4);
        b.push(a); b[0] += c
        b ==> [6, 1]
        let copy = b; b = vec![]
        (copy, b) ==> ([6, 1], [])
        const LOW: i64 = HIGH - 1; const _: i64 = 0; const HIGH: i64 = twice(5); fn twice(n: i64) -> i64 { n * 2 }
        match 9 { HIGH => 0, LOW => 1, _ => 2 } ==> 1
        fn even(n: i64) -> bool { n == 0 || odd(n - 1) } fn odd(n: i64) -> bool { n != 0 && even(n - 1) }
        (even(HIGH), odd(HIGH)) ==> (true, false)
        let count = Ref::new(0); let next = || { count.set(count.get() + a); count.get() }
        (next(), next(), count) ==> (1, 2, Ref(2))
        let a = \"shadowed\"; let a = a.len()
        (a, next()) ==> (8, 3)
        { let inner = 1; }
        inner ==> error: scope
        let mut n = 1; { n += 1; n } ==> 2
        n ==> 2
        a = 1 ==> error: type
        twice = twice ==> error: type
        fn sees() -> i64 { a } ==> error: scope";
    converse(&mut session_on(backend), dialogue);
}

fn a_failed_entry_leaves_only_its_cells_changed(backend: Backend) {
    let dialogue = "let mut v = vec![1]; let cell = Ref::new(0); fn f() -> i64 { 1 }
        fn f() -> i64 { 2 } let w = 3; v.push(2); v[0] = 9; cell.set(5); v[7] ==> error: index
        (v, f(), cell.get()) ==> ([1], 1, 5)
        w ==> error: scope
        let v = 0; v + true ==> error: type
        v ==> [1]";
    converse(&mut session_on(backend), dialogue);
}

fn functions_keep_what_they_were_defined_with(backend: Backend) {
    let dialogue = "const K: i64 = 1; fn f() -> i64 { K } fn g() -> i64 { f() * 10 } let f = true;
        const K: i64 = 2; fn f() -> i64 { K }
        (f(), g()) ==> (2, 10)
        let mut m = 3
        move fn then() -> i64 { m } m += 1;
        let later = || m; m += 1;
        m += 1; (then(), later(), m) ==> (3, 4, 6)";
    converse(&mut session_on(backend), dialogue);
}

fn code_keeps_its_environment(backend: Backend) {
    let dialogue = "fn power<G>(n: i64, x: Code<G, i64>) -> Code<G, i64> { if n == 0 { quote { 1 } } else { quote { ~x * ~power(n - 1, x) } } }
        let cube = quote { |z: i64| ~power(3, quote { z }) }
        run(cube)(5) ==> 125
        let open = quote { y - x * 2 + 0 }; let pair = (1, vec![open])
        run(open) ==> error: scope
        run(quote { let y = 100; let a = 0; let x = 1; ~open + ~pair.1[0] + a }) ==> 196
        let mut sum: Code<{x: i64, y: i64}, i64> = quote { y }
        sum = quote { ~sum + ~open }
        run(quote { |x: i64, y: i64| ~sum })(1, 10) ==> 18
        let w = 3; const N: i64 = 2;
        ~power(N, quote { w }) ==> 9
        fn f(n: i64) -> i64 { n + 1 } let call = quote { f(1) }
        call == quote { f(1) } ==> true
        fn f(n: i64) -> i64 { n + 2 }
        (call == quote { f(1) }, run(call)) ==> (false, 2)
        let d: Dyn = parse(\"6 * 7\")
        run_or(d, 0) ==> 42";
    let mut session = session_on(backend);
    converse(&mut session, dialogue);
    assert_eq!(
        session.type_of("{ open }").unwrap(),
        "Code<{x: i64, y: i64}, i64>"
    );
    let power = session.type_of("power").unwrap();
    assert_eq!(power, "fn(i64, Code<G, i64>) -> Code<G, i64>");
}

#[test]
fn an_entry_runs_once_whatever_the_back_end() {
    let calls = Arc::new(AtomicI64::new(0));
    let counter = calls.clone();
    let tick =
        host::function("tick").effectful(move || counter.fetch_add(1, Ordering::Relaxed) + 1);
    let mut session = Session::new(Loader::new().library(Library::new().with_fn(tick)));
    converse(
        &mut session,
        "const A: i64 = tick(); fn f() -> i64 { A } let b = tick();\nlet g = || f() + b",
    );
    for (_, backend) in backends::all() {
        session.set_backend(backend);
        converse(
            &mut session,
            "let before = g; let g = || before()\n(f(), b, g()) ==> (1, 2, 3)",
        );
    }
    session.type_of("tick()").unwrap();
    let _ = session.load("tick()").unwrap();
    let _ = session.compile("let never = tick();").unwrap();
    assert_eq!(calls.load(Ordering::Relaxed), 2);
    assert!(session.get("never").is_none());
}

#[test]
fn each_case_means_the_same_as_an_entry() {
    for case in [
        "core",
        "data",
        "staging",
        "inspection",
        "splices",
        "environments",
        "places",
        "hidden_types",
        "kept_environments",
    ]
    .into_iter()
    .flat_map(cases::read)
    {
        // What is wrong with such a program may be only its last `;`.
        if case.expected != "error: syntax" && case.expected != "error: memory" {
            let mut session = Session::new(Loader::new().strict(case.strict));
            session.set_backend(Closures);
            session.set_limits(case.limits.clone());
            let outcome = session
                .run(&case.source)
                .map(|reply| format!("{:?}", reply.value()));
            assert!(case.accepts(&outcome), "{}: {outcome:?}", case.name);
        }
    }
}

#[test]
fn the_host_defines_and_reads_variables() {
    let mut session = Session::new(Loader::new());
    session.define("names", vec!["a".to_owned()]);
    let mut copy = session.clone();
    let reply = session.run("let mut n = names.len(); fn f() {}").unwrap();
    let defined: Vec<_> = reply
        .definitions()
        .map(|it| (it.kind(), it.name()))
        .collect();
    assert_eq!(
        defined,
        [(DefinitionKind::Fn, "f"), (DefinitionKind::LetMut, "n")]
    );
    assert_eq!(session.run("n += 1").unwrap().definitions().count(), 0);
    assert_eq!(format!("{:?}", session.get("n").unwrap().value()), "2");
    converse(&mut copy, "n ==> error: scope\nnames ==> [\"a\"]");
}

#[test]
fn a_loaded_entry_brings_only_what_it_needs() {
    let mut session = Session::new(Loader::new());
    converse(
        &mut session,
        "fn unused() {}\nfn id(n: i64) -> i64 { n }\nlet mut m = 1; let mut o = 2; let k = 3",
    );
    let term = session.load("m += id(k)").unwrap();
    assert_eq!(
        format!("{term:?}"),
        "fn id(n: i64) -> i64 { n } let mut m = 1; m += id(3)"
    );
}

#[test]
fn an_error_about_an_earlier_definition_points_only_into_its_own_entry() {
    let mut session = Session::new(Loader::new());
    converse(&mut session, "let x = 1");
    session.set_name("second");
    let report = session.run("x = 2").unwrap_err().to_string();
    let expected = "error[type]: cannot change `x`, which is not declared `mut`\n --> second:1:1\n  |\n1 | x = 2\n  | ^";
    assert_eq!(report, expected);
}

#[test]
fn a_long_chain_of_functions_needs_little_stack() {
    backends::on_small_stack(|| {
        let mut session = Session::new(Loader::new());
        let link = |n| {
            format!(
                "const C{n}: i64 = f{}(); fn f{n}() -> i64 {{ f{0}() + C{n} - C{n} + 1 }}",
                n - 1
            )
        };
        let chain: String = (1..=300).map(link).collect();
        converse(
            &mut session,
            &format!("fn f0() -> i64 {{ 0 }} {chain}\nf300() ==> 300"),
        );
    });
}

#[test]
fn a_checked_substitution_refuses_an_image_that_does_not_fit() {
    let (int, rep) = (
        |n: i64| SomeTerm::<HNil>::from(build::lit(n)),
        welltyped::Rep::<i64>::of,
    );
    let scope = Scope::EMPTY.push_mut("m", rep()).push("x", rep());
    let [x, m] = [0, 1].map(|index| scope.lookup(index).unwrap().term());
    assert_eq!(
        x.subst(&scope, |index| (index == 0).then(|| int(7))),
        Some(int(7))
    );
    assert_eq!(
        x.subst(&scope, |_| Some(SomeTerm::<HNil>::from(build::lit(true)))),
        None
    );
    assert_eq!(m.subst(&scope, |_| Some(int(7))), None);
    assert_eq!(m.subst(&scope, |_| Some(x.clone())), None);
    assert_eq!(m.subst(&scope, |_| Some(m.clone())), Some(m.clone()));
}
