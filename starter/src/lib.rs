//! Formulas over numbers and truth values. One that is ill-typed or ill-scoped does not compile.
#![forbid(unsafe_code)]

pub mod tagged;

use welltyped::prelude::*;
use welltyped::{Node, Rep, Var};

gadt! {
    /// A formula that gives a `T`, in which the variables of the list `G` are in scope.
    pub enum Formula<G, T> {
        /// A constant.
        Number(f64) -> Formula<G, f64>,
        /// A variable: `Var::HERE` is the innermost, and `.there()` goes one further out.
        Get(Var<G, f64>) -> Formula<G, f64>,
        /// The sum.
        Add(Formula<G, f64>, Formula<G, f64>) -> Formula<G, f64>,
        /// The product.
        Mul(Formula<G, f64>, Formula<G, f64>) -> Formula<G, f64>,
        /// Whether the first is the smaller.
        Less(Formula<G, f64>, Formula<G, f64>) -> Formula<G, bool>,
        /// A choice between two formulas of one type.
        If(Formula<G, bool>, Formula<G, T>, Formula<G, T>),
        /// The second, with a new variable for the value of the first.
        Let(Formula<G, f64>, Formula<HCons<f64, G>, T>),
    }
}

/// A formula in one variable, its input.
pub type Function<T> = Formula<HList![f64], T>;

/// Runs the formula by walking it. No value has a tag, and no case can fail.
pub fn eval<T: Carry>(function: &Function<T>, input: f64) -> T {
    eval_in(function, &mut vec![input])
}

/// `values` has one for each variable of `G`, with the innermost last.
fn eval_in<G, T: Carry>(formula: &Formula<G, T>, values: &mut Vec<f64>) -> T {
    match_gadt!(formula: Formula<G, T> => T {
        Formula::Number(n) => *n,
        Formula::Get(var) => values[values.len() - 1 - var.index()],
        Formula::Add(a, b) => eval_in(a, values) + eval_in(b, values),
        Formula::Mul(a, b) => eval_in(a, values) * eval_in(b, values),
        Formula::Less(a, b) => eval_in(a, values) < eval_in(b, values),
        Formula::If(test, yes, no) => eval_in(if eval_in(test, values) { yes } else { no }, values),
        Formula::Let(value, body) => {
            let value = eval_in(value, values);
            values.push(value);
            let result = eval_in(body, values);
            values.pop();
            result
        }
    })
}

/// The formula as one of the library's terms, which can be optimised, stored and compiled.
pub fn translate<G, T>(formula: &Formula<G, T>) -> Term<G, T> {
    match_gadt!(formula: Formula<G, T> => Term<G, T> {
        Formula::Number(n) => build::lit(*n),
        Formula::Get(var) => Term::new(Rep::of(), Node::Var(*var)),
        Formula::Add(a, b) => translate(a) + translate(b),
        Formula::Mul(a, b) => translate(a) * translate(b),
        Formula::Less(a, b) => op::less::<f64>().apply((translate(a), translate(b))),
        Formula::If(test, yes, no) => build::cond(translate(test), translate(yes), translate(no)),
        Formula::Let(value, body) => build::let_(pat::bind("x"), translate(value), translate(body)),
    })
}

/// Compiles the formula once, to be run many times.
pub fn stage<T: Type>(function: &Function<T>) -> Result<impl Fn(f64) -> Result<T, Fault>, Fault> {
    let program = translate(function).compile(Closures)?;
    Ok(move |input| program.call(hlist![input]))
}

/// An example: `steps` times over, `let x = input; if x < 0.5 { x * 1.9 } else { x * -1.9 + 1.9 }`.
pub fn tent_map(steps: usize) -> Function<f64> {
    let (x, number) = (|| Formula::Get(Var::HERE), Formula::Number);
    let step = || {
        Formula::If(
            Formula::Less(x(), number(0.5)),
            Formula::Mul(x(), number(1.9)),
            Formula::Add(Formula::Mul(x(), number(-1.9)), number(1.9)),
        )
    };
    let input = Formula::Get(Var::HERE);
    (0..steps).fold(input, |before, _| Formula::Let(before, step()))
}
