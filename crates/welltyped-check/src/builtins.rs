//! What every program can name: the core's primitives, and the constants of the number types.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use welltyped_core::op::Op;
use welltyped_core::{Shape, SomePrim, SomeRep, SomeValue};

/// Stands for the type parameter in a generic primitive's signature. No other signature has it.
pub(crate) static PARAMETER: LazyLock<SomeRep> = LazyLock::new(|| SomeRep::tuple([SomeRep::BOOL]));

static PRIMITIVES: LazyLock<BTreeMap<String, Vec<SomePrim>>> = LazyLock::new(|| {
    let mut table: BTreeMap<String, Vec<SomePrim>> = BTreeMap::new();
    for prim in SomePrim::builtins(&PARAMETER) {
        table.entry(prim.name().into()).or_default().push(prim);
    }
    // `==` on any type stands for `==` on `i64` too; elaboration finds the special one again.
    for named in table.values_mut() {
        if named.iter().any(|it| takes_any_type(&it)) {
            named.retain(|it| takes_any_type(&it));
        }
    }
    table
});

/// The primitives with this name or symbol, the generic ones at [`PARAMETER`].
pub(crate) fn named(name: &str) -> &'static [SomePrim] {
    PRIMITIVES.get(name).map_or(&[], Vec::as_slice)
}

pub(crate) fn all<'a>() -> impl Iterator<Item = &'a SomePrim> {
    PRIMITIVES.values().flatten()
}

pub(crate) fn is_builtin(prim: &SomePrim) -> bool {
    !matches!(prim.op(), Op::Host | Op::Construct(_))
}

/// Whether this is a built-in whose first argument can have any type.
pub(crate) fn takes_any_type(prim: &&SomePrim) -> bool {
    is_builtin(prim) && prim.params().first() == Some(&PARAMETER)
}

/// Whether this is a built-in that the first release lacked. These lists must never grow: whatever
/// is not in them yields to the host's functions and to the older built-ins.
pub(crate) fn is_addition(prim: &SomePrim) -> bool {
    let original = match prim.params().first().map(SomeRep::shape) {
        _ if takes_any_type(&prim) => "== != < <= > >= = [;] to_string Ref::new",
        Some(Shape::Int) => {
            "+ - * / % & | ^ << >> ! abs signum min max clamp div_euclid rem_euclid pow isqrt \
             count_ones leading_zeros trailing_zeros checked_add checked_sub checked_mul \
             checked_div checked_rem saturating_add saturating_sub saturating_mul wrapping_add \
             wrapping_sub wrapping_mul wrapping_div wrapping_rem wrapping_neg wrapping_abs \
             wrapping_shl wrapping_shr wrapping_pow"
        }
        Some(Shape::Float) => {
            "+ - * / % abs signum min max clamp div_euclid rem_euclid sqrt cbrt floor ceil round \
             trunc fract recip powi powf exp exp2 ln log2 log10 sin cos tan asin acos atan atan2 \
             sinh cosh tanh hypot to_radians to_degrees is_nan is_finite is_infinite"
        }
        Some(Shape::Bool) => "& | ^ !",
        Some(Shape::String) => {
            "+ push_str len is_empty contains starts_with ends_with to_lowercase to_uppercase trim"
        }
        Some(Shape::Vec(_)) => "[] len is_empty contains push",
        Some(Shape::Option(_)) => "is_some is_none unwrap unwrap_or",
        Some(Shape::Ref(_)) => "get set",
        _ => "",
    };
    let name = prim.name();
    is_builtin(prim) && !name.starts_with("as ") && !original.split(' ').any(|it| it == name)
}

const INTEGERS: &[(&str, i64)] = &[("i64::MIN", i64::MIN), ("i64::MAX", i64::MAX)];

macro_rules! floats {
    ($($own:ident)*; $($mathematical:ident)*) => {&[
        $((concat!("f64::", stringify!($own)), f64::$own),)*
        $((concat!("std::f64::consts::", stringify!($mathematical)), std::f64::consts::$mathematical),)*
    ]};
}

const FLOATS: &[(&str, f64)] = floats!(
    MIN MAX MIN_POSITIVE EPSILON INFINITY NEG_INFINITY NAN;
    PI TAU E SQRT_2 LN_2 LN_10 FRAC_PI_2 FRAC_PI_4
);

pub(crate) fn constant(path: &str) -> Option<SomeValue> {
    let integer = INTEGERS.iter().find(|(name, _)| *name == path);
    let float = || FLOATS.iter().find(|(name, _)| *name == path);
    (integer.map(|&(_, value)| SomeValue::new(value)))
        .or_else(|| float().map(|&(_, value)| SomeValue::new(value)))
}

pub(crate) fn constant_names<'a>() -> impl Iterator<Item = &'a str> {
    let floats = FLOATS.iter().map(|(name, _)| *name);
    INTEGERS.iter().map(|(name, _)| *name).chain(floats)
}
