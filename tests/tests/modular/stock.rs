//! The stock fragments under the checker, the evaluator and the printer.

use welltyped::SomeRep;
use welltyped::modular::{stock::*, *};

fn num(n: i64) -> Tree<Basic> {
    Arith::num(n)
}

fn var(name: &str) -> Tree<Basic> {
    Func::var(name)
}

fn int(tree: &Tree<Basic>) -> Result<i64, Error> {
    tree.eval()?.expect()
}

#[test]
fn the_order_of_fragments_does_not_matter() {
    language!(Backwards = [State, Func, Boolean, Arith]);
    values!(Reversed<L> = [Cell<Self>, Closure<L, Self>, (), bool, i64]);
    let tree = crate::basic::factorial_through_a_cell::<Basic>(6);
    let backwards = tree.embed::<Backwards>();
    let value = backwards.fold(&mut Eval::<Reversed<_>>::new()).unwrap();
    assert_eq!(value.get::<i64>(), Some(&720));
    assert_eq!(backwards.to_string(), tree.to_string());
}

#[test]
fn closures_see_the_scope_they_were_written_in() {
    let call = Func::let_("x", num(100), Func::call(var("f"), num(2)) + var("x"));
    let f = Func::lambda("y", SomeRep::INT, var("x") * var("y"));
    assert_eq!(
        int(&Func::let_("x", num(3), Func::let_("f", f, call))),
        Ok(106)
    );
}

#[test]
fn only_one_branch_runs_and_operands_run_from_the_left() {
    assert_eq!(
        int(&Boolean::if_(Boolean::bool(false), num(1) / 0, num(2))),
        Ok(2)
    );
    let get = || State::get(var("c"));
    let doubled = State::seq(State::set(var("c"), get() * 2), get());
    assert_eq!(
        int(&Func::let_("c", State::cell(num(5)), doubled - get() * 10)),
        Ok(-90)
    );
}

#[test]
fn the_checker_and_the_bridge_name_the_mistake() {
    let yes = || Boolean::bool(true);
    let identity = || Func::lambda("x", SomeRep::INT, var("x"));
    let lying = Func::recursive("f", "x", SomeRep::INT, SomeRep::BOOL, var("x"));
    let honest = Func::recursive("f", "x", SomeRep::INT, SomeRep::INT, var("x"));
    for (tree, expected) in [
        (num(1) + yes(), "error[type]: expected `i64`, found `bool`"),
        (
            Boolean::less(yes(), yes()),
            "error[type]: expected `i64`, found `bool`",
        ),
        (
            Boolean::if_(num(1), num(2), num(3)),
            "error[type]: expected `bool`, found `i64`",
        ),
        (
            Boolean::if_(yes(), num(2), State::unit()),
            "error[type]: expected `i64`, found `()`",
        ),
        (
            Func::call(num(1), num(2)),
            "error[type]: expected a function of one argument, found `i64`",
        ),
        (
            Func::call(identity(), yes()),
            "error[type]: expected `i64`, found `bool`",
        ),
        (lying, "error[type]: expected `bool`, found `i64`"),
        (
            State::get(num(1)),
            "error[type]: expected a cell, found `i64`",
        ),
        (
            State::set(State::cell(yes()), num(1)),
            "error[type]: expected `bool`, found `i64`",
        ),
        (
            State::seq(identity(), var("x")),
            "error[scope]: `x` is not in scope",
        ),
        (
            State::seq(honest, var("f")),
            "error[scope]: `f` is not in scope",
        ),
    ] {
        assert_eq!(format!("{:?}", tree.check().unwrap_err()), expected);
        assert_eq!(
            format!("{:?}", tree.fold(&mut Bridge::new()).unwrap_err()),
            expected
        );
    }
}

#[test]
fn the_evaluator_needs_no_checker_to_fail_safely() {
    for (tree, expected) in [
        (
            num(1) + Boolean::bool(true),
            "error[type]: expected `i64`, found `true`",
        ),
        (
            Func::call(num(1), num(2)),
            "error[type]: expected `Closure`, found `1`",
        ),
        (
            State::get(State::unit()),
            "error[type]: expected `Cell`, found `()`",
        ),
        (var("x"), "error[scope]: `x` is not in scope"),
        (
            num(1) / 0,
            "error[divide-by-zero]: attempt to divide by zero",
        ),
        (
            num(i64::MIN) / -1,
            "error[overflow]: attempt to divide with overflow",
        ),
        (
            num(i64::MIN) - 1,
            "error[overflow]: attempt to subtract with overflow",
        ),
    ] {
        assert_eq!(format!("{:?}", tree.eval().unwrap_err()), expected);
    }
}

#[test]
fn an_error_leaves_the_context_as_it_was() {
    let mut eval = Eval::<Value<Basic>>::new().max_depth(1);
    eval.env = eval.env.bind("x", 7.into());
    let call = |body| Func::call(Func::lambda("y", SomeRep::INT, body), num(0));
    assert!(
        Func::let_("x", num(1), call(num(1) / 0))
            .fold(&mut eval)
            .is_err()
    );
    assert_eq!(
        call(var("x")).fold(&mut eval).and_then(Values::expect),
        Ok(7_i64)
    );
}

#[test]
fn brackets_appear_only_where_needed() {
    let less = || Boolean::less(var("a"), var("b") + 1);
    let lambda = || Func::lambda("x", SomeRep::INT, var("x") + 1);
    for (tree, expected) in [
        (num(1) - 2 - 3, "1 - 2 - 3"),
        (num(1) - (num(2) - 3), "1 - (2 - 3)"),
        ((num(1) + 2) * -3 + num(4) / 5, "(1 + 2) * -3 + 4 / 5"),
        (Boolean::equal(less(), less()), "(a < b + 1) == (a < b + 1)"),
        (
            Boolean::if_(less(), num(1), num(2)) + 3,
            "(if a < b + 1 { 1 } else { 2 }) + 3",
        ),
        (
            Func::call(lambda(), lambda()),
            "(|x: i64| x + 1)(|x: i64| x + 1)",
        ),
        (State::get(num(-1)), "(-1).get()"),
        (
            State::set(State::cell(num(1) + 2), num(3) + 4),
            "Ref::new(1 + 2).set(3 + 4)",
        ),
        (
            Func::let_("x", State::unit(), State::seq(var("x"), num(1))),
            "{ let x = (); { x; 1 } }",
        ),
    ] {
        assert_eq!(tree.to_string(), expected);
    }
}

#[test]
fn names_of_any_length_keep_their_text() {
    let texts = [
        "",
        "x",
        "x\0",
        "exactly8",
        "exactly8+",
        "exactly8-",
        "größe",
        "1234567é",
        "變數變數",
    ];
    for a in texts {
        assert_eq!(Name::from(a).as_str(), a);
        for b in texts {
            assert_eq!(Name::from(a) == Name::from(b), a == b);
        }
    }
}

#[test]
fn trees_cross_threads() {
    let tree = num(6) * 7;
    assert_eq!(
        std::thread::spawn(move || int(&tree)).join().unwrap(),
        Ok(42)
    );
}
