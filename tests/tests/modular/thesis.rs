//! The five steps of the example.

use crate::floats::{self, Floats, Numeric, Overloaded};
use crate::quotes::{self, Meta, Quotes};
use crate::steps::{self, Steps};
use crate::{basic, typed};
use welltyped::SomeRep;
use welltyped::modular::{stock::*, *};
use welltyped::prelude::{HNil, hlist};

fn int(value: Result<impl Holds<i64>, Error>) -> Result<i64, Error> {
    value?.expect()
}

fn float(value: Result<impl Holds<f64>, Error>) -> Result<f64, Error> {
    value?.expect()
}

#[test]
fn factorial() {
    let of = |n| Func::call::<Basic>(basic::factorial(), Arith::num(n));
    assert_eq!(of(10).check(), Ok(SomeRep::INT));
    assert_eq!(int(of(10).eval()), Ok(3_628_800));
    assert_eq!(int(of(21).eval()).unwrap_err().kind(), ErrorKind::Overflow);

    let stored = basic::factorial_through_a_cell::<Basic>(5);
    assert_eq!(stored.check(), Ok(SomeRep::INT));
    assert_eq!(int(stored.eval()), Ok(120));
    assert_eq!(
        stored.to_term::<HNil, i64>(&[]).unwrap().eval(hlist![]),
        Ok(120)
    );
}

#[test]
fn power() {
    let power = steps::remove(&steps::power(1.5, 4));
    assert_eq!(float(floats::run(&power)), Ok(5.0625));
    assert_eq!(float(typed::run(&power)), Ok(5.0625));
    let checked = power.fold_with(&update(Sum, Overloaded), &mut Bridge::new());
    let term = checked.unwrap().to_term::<HNil, f64>().unwrap();
    assert_eq!(term.eval(hlist![]), Ok(5.0625));
}

#[test]
fn floats_leave_integers_and_the_old_checker_as_they_were() {
    let half: Tree<Numeric> = Floats::float(1.0) / Floats::float(2.0);
    assert_eq!(
        half.check().unwrap_err().message(),
        "expected `i64`, found `f64`"
    );
    assert_eq!(float(floats::run(&half)), Ok(0.5));
    for (divisor, expected) in [(2, Ok(3)), (0, Err(ErrorKind::DivideByZero))] {
        let quotient = Arith::num(7) / divisor;
        assert_eq!(
            int(floats::run(&quotient)).map_err(|it| it.kind()),
            expected
        );
        assert_eq!(int(typed::run(&quotient)).map_err(|it| it.kind()), expected);
    }
}

#[test]
fn steps_become_arithmetic() {
    let tree = Steps::dec(Steps::inc(Arith::num(4)) * 2);
    assert_eq!(steps::remove(&tree), (Arith::num(4) + 1) * 2 - 1);
}

#[test]
fn ill_typed_programs_are_errors() {
    let (one, half) = (|| Arith::num::<Numeric>(1), || Floats::float(0.5));
    for tree in [
        one() + half(),
        half() * one(),
        Boolean::bool(true) + Boolean::bool(true),
    ] {
        assert_eq!(floats::run(&tree).unwrap_err().kind(), ErrorKind::Type);
        assert_eq!(typed::run(&tree).unwrap_err().kind(), ErrorKind::Type);
    }
}

#[test]
fn quoting_gives_code_and_then_a_number() {
    let choice = Boolean::if_(Boolean::bool(true), Arith::num(1), Arith::num(2));
    let code = quotes::generate(&Quotes::quote(Arith::num(10) + Quotes::unquote(choice))).unwrap();
    assert_eq!(code, Arith::num(10) + 1);
    assert_eq!(code.to_string(), "10 + 1");
    assert_eq!(int(quotes::run(&code)), Ok(11));
}

#[test]
fn each_stage_removes_one_level_of_quotes() {
    let inner = Quotes::unquote(Quotes::unquote(Arith::num(1) + 2) * 4);
    let second = quotes::generate(&Quotes::quote(Quotes::quote(inner + 5))).unwrap();
    assert_eq!(second.to_string(), "quote(unquote(3 * 4) + 5)");
    assert_eq!(quotes::generate(&second).unwrap().to_string(), "12 + 5");
}

#[test]
fn a_quote_is_checked_at_its_own_stage() {
    let wrong = || Arith::num::<Meta>(1) + Boolean::bool(true);
    let code = quotes::generate(&Quotes::quote(wrong())).unwrap();
    assert_eq!(quotes::run(&code).unwrap_err().kind(), ErrorKind::Type);

    // The branch is never taken, so only the checker can find this.
    let hidden = Quotes::quote(Quotes::unquote(wrong()) + 1);
    let never = Boolean::if_(Boolean::bool(true), Quotes::quote(State::unit()), hidden);
    assert_eq!(quotes::run(&never).unwrap_err().kind(), ErrorKind::Type);

    let stray = quotes::run(&Quotes::unquote(Arith::num(1))).unwrap_err();
    assert_eq!(stray.message(), "`unquote` is outside any quote");
}

#[test]
fn functions_are_reified_with_what_they_captured() {
    let scaled = Func::call(Func::var("factorial"), Func::var("x")) * Func::var("k");
    let function = Quotes::unquote(Func::lambda("x", SomeRep::INT, scaled));
    // The quoted `k` must not capture the function's own, and the cell is not the `x` that it uses.
    let code = Func::let_("k", Arith::num(100), Func::call(function, Arith::num(4)));
    let program = Func::let_("k", Arith::num(1) + 1, Quotes::quote(code));
    let program = Func::let_("x", State::cell(Arith::num(0)), program);
    let program = Func::let_("factorial", basic::factorial(), program);
    assert_eq!(
        int(quotes::run(&quotes::generate(&program).unwrap())),
        Ok(48)
    );
}

#[test]
fn a_function_that_captured_code_stays_a_generator() {
    let body = Quotes::quote(Quotes::unquote(Func::var("c")) * Quotes::unquote(Func::var("x")));
    let call = Func::call(
        Quotes::unquote(Func::lambda("x", SomeRep::INT, body)),
        Arith::num(2),
    );
    let program = Func::let_("c", Quotes::quote(Arith::num(1) + 2), Quotes::quote(call));
    let second = quotes::generate(&program).unwrap();
    assert_eq!(
        quotes::generate(&second).unwrap().to_string(),
        "(1 + 2) * 2"
    );
}

#[test]
fn a_cell_cannot_be_reified() {
    let program = Quotes::quote(Quotes::unquote(State::cell(Arith::num(0))));
    assert_eq!(
        quotes::run(&program).unwrap_err().message(),
        "a cell cannot become code"
    );
}
