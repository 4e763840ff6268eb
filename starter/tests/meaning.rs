//! The three ways to run a formula agree.

use starter::tagged::{Error, Tagged, Value, erase};
use starter::{Formula, eval, stage, tent_map};
use welltyped::Var;

#[test]
fn a_formula_gives_a_number() {
    let step = |x: f64, _| if x < 0.5 { x * 1.9 } else { x * -1.9 + 1.9 };
    let (formula, expected) = (tent_map(10), (0..10).fold(0.3, step));
    assert_eq!(eval(&formula, 0.3), expected);
    assert_eq!(stage(&formula).unwrap()(0.3), Ok(expected));
    assert_eq!(erase(&formula).eval(0.3), Ok(Value::Number(expected)));
}

#[test]
fn a_formula_gives_a_truth_value() {
    // let square = input * input; square < input
    let square = Formula::Mul(Formula::Get(Var::HERE), Formula::Get(Var::HERE));
    let test = Formula::Less(Formula::Get(Var::HERE), Formula::Get(Var::HERE.there()));
    let shrinks = Formula::Let(square, test);
    for (input, expected) in [(0.5, true), (2.0, false)] {
        assert_eq!(eval(&shrinks, input), expected);
        assert_eq!(stage(&shrinks).unwrap()(input), Ok(expected));
        assert_eq!(erase(&shrinks).eval(input), Ok(Value::Truth(expected)));
    }
}

#[test]
fn only_a_tagged_formula_can_go_wrong() {
    let one = || Box::new(Tagged::Number(1.0));
    assert_eq!(
        Tagged::If(one(), one(), one()).eval(0.0),
        Err(Error::IllTyped)
    );
    assert_eq!(Tagged::Get(1).eval(0.0), Err(Error::IllScoped));
}
