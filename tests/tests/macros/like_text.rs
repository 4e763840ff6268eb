//! Forms that the case files lack give the same term in the macro as in text.

use welltyped::prelude::*;
use welltyped::{SomePrim, SomeRep, SomeTerm, op::Notation};

#[derive(Clone, Type)]
struct Point {
    x: i64,
    y: i64,
}

#[derive(Clone, Type)]
enum Shape {
    Empty,
    Line(Point, Point),
    Named { name: String, inner: Box<Shape> },
}

/// Checks one program, and gives its text.
macro_rules! same {
    ($($program:tt)*) => {{
        let library = Library::new().with_type::<Shape>();
        let loader = Loader::new().library(library).input::<i64>("n").input::<f64>("x");
        let written: SomeTerm<_> = term! { [n: i64, x: f64] => $($program)* }.into();
        assert_eq!(written, loader.load_any(stringify!($($program)*)).unwrap());
        stringify!($($program)*)
    }};
}

#[test]
fn control() {
    same! { let mut v = Some(n); while let Some(m @ 1..) = v { v = Some(m - 1); } v };
    same! { let mut sum = 0; for (a, _) in vec![(n, x)] { if a > 0 || x < 0.0 { sum ^= a } } sum };
    same! { if let (Left(a) | Right(a), "s") = (Left::<i64, i64>(n), "t") { a } else if n < 0 { 1 } else { 2 } };
    same! { match (n, n + 1, x) { (a, b, 0.5) | (b, a, _) if a < b => a, (1 | 2 | 3, ..) => 1, _ => 0 } };
}

#[test]
fn items() {
    same! { fn f() -> i64 { B + n } const B: i64 = g(); fn g() -> i64 { A } const A: i64 = 1; const _: i64 = 2; f() };
    same! { let k = 2; { move fn scale(by: i64) -> i64 { by * k } scale } };
}

#[test]
fn records() {
    same! { (Point { y: n, x: 1 }, Point { y: n + 1, x: 1 }, Point { y: 0, ..Point { x: n, y: n } }) };
    same! {
        let mut shape = Shape::Named { name: String::new(), inner: Shape::Empty };
        shape = Shape::Line(Point { x: n, y: 0 }, Point { x: 0, y: n });
        match shape { Shape::Line(Point { y, x }, ..) => x - y, Shape::Empty | Shape::Named { .. } => 0 }
    };
}

#[test]
fn paths() {
    same! { (Vec::<i64>::new(), None::<f64>, Option::<i64>::None, String::from("a"), Ref::<i64>::new(n).get()) };
    same! { (f64::INFINITY, std::f64::consts::PI, i64::abs(n), n.clone(), -(5), n as i64, x as f64) };
}

#[test]
fn every_built_in_method() {
    let used = [
        same! {
            let a = n.abs().signum().min(n).max(n).clamp(n, n).div_euclid(n).rem_euclid(n).pow(n).isqrt();
            let b = a.count_ones().leading_zeros().trailing_zeros().wrapping_add(n).wrapping_sub(n);
            let c = b.wrapping_mul(n).wrapping_div(n).wrapping_rem(n).wrapping_pow(n).wrapping_shl(n);
            let d = c.wrapping_shr(n).wrapping_neg().wrapping_abs().saturating_add(n).saturating_sub(n);
            let e = d.saturating_mul(n).checked_add(n).unwrap().checked_sub(n).unwrap_or(n);
            (e.checked_mul(n).is_some(), e.checked_div(n).is_none(), e.checked_rem(n))
        },
        same! {
            let a = x.sqrt().cbrt().floor().ceil().round().trunc().fract().recip().powi(n).powf(x);
            let b = a.exp().exp2().ln().log2().log10().sin().cos().tan().asin().acos().atan();
            let c = b.sinh().cosh().tanh().atan2(x).hypot(x).to_radians().to_degrees();
            (c.is_nan(), c.is_finite(), c.is_infinite())
        },
        same! {
            let (mut s, mut v) = (n.to_string().to_lowercase().to_uppercase().trim(), vec![x]);
            s.push_str(s);
            v.push(x);
            let cell = Ref::new(s.starts_with(s) & s.ends_with(s) & s.contains(s) & v.contains(x));
            cell.set(v.is_empty());
            (cell.get(), s.repeat(n).len(), v.first())
        },
    ]
    .concat();
    for prim in SomePrim::builtins(&SomeRep::INT) {
        let is_method = matches!(prim.notation(), Notation::Method | Notation::Mutator);
        let call = format!(".{}(", prim.name());
        assert!(
            !is_method || used.contains(&call),
            "`{}` is untested",
            prim.name()
        );
    }
}

#[test]
fn a_cast_may_leave_its_target_to_inference() {
    let term = term! { [] =>
        let quote = 3;
        let (x, n): (f64, i64) = (quote as _, true as _);
        let same: i64 = n as _;
        if same > quote { 0.0 } else { x }
    };
    assert_eq!(term.eval(hlist![]), Ok(3.0));
}
