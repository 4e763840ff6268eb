//! What each scalar operator means, written without the library's own table: integers in 128 bits,
//! and floats by the standard library.

use std::hint::black_box;
use welltyped::Atom::{self, Bool, Float, Int};
use welltyped::FaultKind::{self, DivideByZero, Overflow};

type Answer = Result<Atom<'static>, FaultKind>;

/// The operator with this name or symbol, applied.
pub fn apply(name: &str, operands: &[Atom<'static>]) -> Answer {
    match *operands {
        [Int(a)] => on_int(name, a),
        [Float(a)] => Ok(on_float(name, a)),
        [Bool(a)] if name == "!" => Ok(Bool(!a)),
        [Bool(a)] if name == "as i64" => Ok(Int(a as i64)),
        [a, b] if let Some(holds) = compare(name, a, b) => Ok(Bool(holds)),
        [Int(a), Int(b)] => on_ints(name, a.into(), b.into()),
        [Float(a), Float(b)] => Ok(Float(on_floats(name, a, b))),
        [Float(a), Int(b)] if name == "powi" => {
            // Past 32 bits, only the exponent's sign and parity still matter to these bases.
            let far = (b.signum() * ((1 << 30) + (b & 1))) as i32;
            Ok(Float(a.powi(black_box(b.try_into().unwrap_or(far)))))
        }
        [Bool(a), Bool(b)] if name == "&" => Ok(Bool(a && b)),
        [Bool(a), Bool(b)] if name == "|" => Ok(Bool(a || b)),
        [Bool(a), Bool(b)] if name == "^" => Ok(Bool(a != b)),
        _ => unknown(name),
    }
}

fn unknown(name: &str) -> ! {
    panic!("`{name}` has no reference function")
}

fn compare(name: &str, a: Atom<'_>, b: Atom<'_>) -> Option<bool> {
    Some(match name {
        "==" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        _ => return None,
    })
}

fn fit(exact: i128) -> Answer {
    exact.try_into().map(Int).map_err(|_| Overflow)
}

fn on_int(name: &str, a: i64) -> Answer {
    let bits = || (0..64).map(|bit| a >> bit & 1);
    let wide = i128::from(a);
    fit(match name {
        "-" => -wide,
        "!" => -wide - 1,
        "abs" => wide.abs(),
        "signum" => wide.signum(),
        "wrapping_neg" => (-wide as i64).into(),
        "wrapping_abs" => (wide.abs() as i64).into(),
        "isqrt" => wide.checked_isqrt().ok_or(Overflow)?,
        "count_ones" => bits().sum::<i64>().into(),
        "leading_zeros" => bits().rev().take_while(|bit| *bit == 0).count() as i128,
        "trailing_zeros" => bits().take_while(|bit| *bit == 0).count() as i128,
        "as i64" => wide,
        "as f64" => return Ok(Float(a as f64)),
        _ => unknown(name),
    })
}

fn on_ints(name: &str, a: i128, b: i128) -> Answer {
    let divides = ["/", "%", "div", "rem"].iter().any(|it| name.contains(it));
    let wrap = |exact: i128| i128::from(exact as i64);
    let saturate = |exact: i128| exact.clamp(i64::MIN.into(), i64::MAX.into());
    fit(match name {
        _ if divides && b == 0 => return Err(DivideByZero),
        "<<" | ">>" if !(0..64).contains(&b) => return Err(Overflow),
        "pow" | "wrapping_pow" if b < 0 => return Err(Overflow),
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "div_euclid" => a.div_euclid(b),
        // Rust's remainder overflows where the quotient does.
        "%" => fit(a / b).map(|_| a % b)?,
        "rem_euclid" => fit(a / b).map(|_| a.rem_euclid(b))?,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<<" | "wrapping_shl" => wrap(a << (b & 63)),
        ">>" | "wrapping_shr" => a >> (b & 63),
        "min" => a.min(b),
        "max" => a.max(b),
        "pow" => a.checked_pow(b.min(200 + b % 2) as u32).ok_or(Overflow)?,
        "wrapping_pow" => (0..63).rev().fold(1, |power, bit| {
            wrap(wrap(power * power) * if b >> bit & 1 == 1 { a } else { 1 })
        }),
        "wrapping_add" => wrap(a + b),
        "wrapping_sub" => wrap(a - b),
        "wrapping_mul" => wrap(a * b),
        "wrapping_div" => wrap(a / b),
        "wrapping_rem" => a % b,
        "saturating_add" => saturate(a + b),
        "saturating_sub" => saturate(a - b),
        "saturating_mul" => saturate(a * b),
        _ => unknown(name),
    })
}

fn on_float(name: &str, a: f64) -> Atom<'static> {
    macro_rules! methods {
        ($($result:ident: $($method:ident)*;)*) => {
            match name {
                "-" => Float(-a),
                "as f64" => Float(a),
                "as i64" => Int(a as i64),
                $($(stringify!($method) => $result(a.$method()),)*)*
                _ => unknown(name),
            }
        };
    }
    methods! {
        Float: abs signum sqrt cbrt floor ceil round trunc fract recip exp exp2 ln log2 log10;
        Float: sin cos tan asin acos atan sinh cosh tanh to_radians to_degrees;
        Bool: is_nan is_finite is_infinite;
    }
}

fn on_floats(name: &str, a: f64, b: f64) -> f64 {
    match name {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "%" => a % b,
        // Rust leaves the choice between two zeros open, and the language takes the first.
        "min" | "max" if a == b => a,
        "min" => a.min(b),
        "max" => a.max(b),
        "div_euclid" => a.div_euclid(b),
        "rem_euclid" => a.rem_euclid(b),
        "powf" => a.powf(b),
        "atan2" => a.atan2(b),
        "hypot" => a.hypot(b),
        _ => unknown(name),
    }
}
