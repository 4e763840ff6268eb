//! Differentiates a formula symbolically, simplifies the result, and checks it numerically.
//!
//! Give it a formula in `x` as its argument, or none.
//! Neither pass can produce an ill-typed or ill-scoped formula: rustc would reject the pass.

use std::error::Error;
use welltyped::Stop;
use welltyped::build::lit;
use welltyped::prelude::*;

type Formula = Term<HList![f64], f64>;

/// The derivative of `f` by its variable.
fn derivative(f: &Formula) -> Result<Formula, String> {
    let (d, x) = (derivative, term! { [x: f64] => x });
    Ok(match_term!(f {
        _ if f.reach() == 0 => lit(0.0),
        #x => lit(1.0),
        ~a + ~b => d(&a)? + d(&b)?,
        ~a - ~b => d(&a)? - d(&b)?,
        ~a * ~b => d(&a)? * &b + &a * d(&b)?,
        ~a / ~b => (d(&a)? * &b - &a * d(&b)?) / b.powi(2),
        -~a => -d(&a)?,
        ~a.sin() => d(&a)? * a.cos(),
        ~a.cos() => -(d(&a)? * a.sin()),
        ~a.exp() => d(&a)? * f,
        ~a.ln() => d(&a)? / a,
        ~a.powi(~lit(n)) => n as f64 * d(&a)? * a.powi(n.saturating_sub(1)),
        _ => return Err(format!("no rule differentiates `{}`", show(f))),
    }))
}

/// The laws of real numbers. Floats break them at NaN, the infinities and `-0.0`.
fn algebra() -> Rules<'static> {
    rules! {
        f64 {
            ~a + 0.0 | 0.0 + ~a => a,
            ~a * 1.0 | 1.0 * ~a => a,
            ~_ * 0.0 | 0.0 * ~_ => 0.0,
            ~a + ~a => 2.0 * a,
            ~a.powi(1) => a,
        }
    }
}

fn show(f: &Formula) -> String {
    f.display().names(["x"]).width(usize::MAX).to_string()
}

fn main() -> Result<(), Box<dyn Error>> {
    let f: Formula = match std::env::args().nth(1) {
        Some(text) => Loader::new().input::<f64>("x").load(text)?,
        None => term! { [x: f64] => 3.0 * x.powi(2) + (x * x).sin() - x.ln() },
    };
    explain(&f).map(drop)
}

/// Prints the work, and gives the simplified derivative if the numbers bear it out.
fn explain(f: &Formula) -> Result<Formula, Box<dyn Error>> {
    let raw = derivative(f)?;
    let simplified = raw.rewrite(&algebra(), 10_000);
    assert_eq!(simplified.stop, Stop::Finished);
    let slope = simplified.term;

    println!("f(x)  = {}", show(f));
    println!("f'(x) = {}", show(&raw));
    println!(
        "      = {}, after {} rewrites\n",
        show(&slope),
        simplified.steps
    );

    const STEP: f64 = 1e-6;
    for x in [0.5, 1.0, 2.0] {
        let exact = slope.eval(hlist![x])?;
        let measured = (f.eval(hlist![x + STEP])? - f.eval(hlist![x - STEP])?) / (2.0 * STEP);
        println!("f'({x:.1}) = {exact:9.6}, and the slope measures {measured:9.6}");
        if (exact - measured).abs() > 1e-5 * exact.abs().max(1.0) {
            return Err(format!("the derivative is wrong at {x}").into());
        }
    }
    Ok(slope)
}

#[test]
fn the_rules_agree_with_the_numbers() {
    let slope = |f: Formula| show(&explain(&f).unwrap());
    assert_eq!(
        slope(term! { [x: f64] => (x * x).sin() }),
        "2.0 * x * (x * x).cos()"
    );
    assert_eq!(
        slope(term! { [x: f64] => x.powi(3) - x.ln() }),
        "3.0 * x.powi(2) - 1.0 / x"
    );
    assert_eq!(
        slope(term! { [x: f64] => (-x).exp() / x.cos() }),
        "(-(1.0) * (-x).exp() * x.cos() - (-x).exp() * -x.sin()) / x.cos().powi(2)"
    );
}
