//! What every program can name: the core's primitives, and the constants of the number types.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use welltyped_core::op::Op;
use welltyped_core::{SomePrim, SomeRep, SomeValue};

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
