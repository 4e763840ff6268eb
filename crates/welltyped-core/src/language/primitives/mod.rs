//! The built-in primitives: how a row of the [`table`] becomes one, and how one is found by name.

pub(crate) mod table;
mod typed;

use table::PRIMITIVES;
pub use typed::*;

use crate::kernel::{Hidden, Rep};
use crate::runtime::{Contents, Ref, ScalarOp, Shape, SomePrim, SomeRep};
use std::collections::HashMap;
use std::sync::LazyLock;

/// One row of the table, other than an operation on scalars.
struct Primitive {
    is_generic: bool,
    /// What the type argument's values may not hold.
    excludes: Contents,
    /// The primitive at a type argument, which a row that is not generic ignores.
    make: for<'t> fn(&Rep<Hidden<'t>>) -> SomePrim,
}

impl Primitive {
    fn at(&self, any: &SomeRep) -> Option<SomePrim> {
        (!any.contents().has(self.excludes)).then(|| any.open(self.make))
    }
}

/// A type in a row's signature, which may mention the row's type parameter `T`.
trait Mentions<T>: Sized {
    fn rep(any: &Rep<T>) -> Rep<Self>;
}

impl<'t> Mentions<Hidden<'t>> for Hidden<'t> {
    fn rep(any: &Rep<Self>) -> Rep<Self> {
        any.clone()
    }
}

macro_rules! mentions {
    ($($ty:ty: [$($part:ident)*] |$any:pat_param| $rep:expr;)*) => {$(
        impl<T, $($part: Mentions<T>),*> Mentions<T> for $ty {
            fn rep($any: &Rep<T>) -> Rep<Self> {
                $rep
            }
        }
    )*};
}

mentions! {
    i64: [] |_| Rep::of();
    f64: [] |_| Rep::of();
    bool: [] |_| Rep::of();
    String: [] |_| Rep::of();
    (): [] |_| Rep::of();
    Option<A>: [A] |any| A::rep(any).in_option();
    Vec<A>: [A] |any| A::rep(any).in_vec();
    Ref<A>: [A] |any| A::rep(any).in_cell();
    (A,): [A] |any| A::rep(any).single();
    (A, B): [A B] |any| A::rep(any).pair(&B::rep(any));
    (A, B, C): [A B C] |any| A::rep(any).triple(&B::rep(any), &C::rep(any));
}

/// Stands for the type parameter in a generic row's signature.
const PARAMETER: SomeRep = SomeRep::unknown(u32::MAX);

/// The primitives that are not generic, in the table's order.
fn fixed() -> impl Iterator<Item = SomePrim> {
    let others = PRIMITIVES.iter().filter(|row| !row.is_generic);
    let scalars = ScalarOp::ALL.iter().map(|&op| SomePrim::scalar(op));
    scalars.chain(others.filter_map(|row| row.at(&SomeRep::UNIT)))
}

fn generic() -> impl Iterator<Item = &'static Primitive> {
    PRIMITIVES.iter().filter(|row| row.is_generic)
}

/// Each name's primitives. A generic one is at [`PARAMETER`], with its row.
static BY_NAME: LazyLock<HashMap<String, Vec<(SomePrim, Option<&Primitive>)>>> =
    LazyLock::new(|| {
        let generic = generic().map(|row| (PARAMETER.open(row.make), Some(row)));
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for (prim, row) in fixed().map(|prim| (prim, None)).chain(generic) {
            let named = by_name.entry(prim.name().into()).or_default();
            named.push((prim, row));
        }
        by_name
    });

/// What stands in `actual` where `generic` first has its [`PARAMETER`].
fn type_argument<'a>(generic: &[SomeRep], actual: &'a [SomeRep]) -> Option<&'a SomeRep> {
    generic
        .iter()
        .zip(actual)
        .find_map(|(generic, actual)| match generic.shape() {
            Shape::Unknown(_) => Some(actual),
            _ if generic.has_former_of(actual) => type_argument(generic.parts(), actual.parts()),
            _ => None,
        })
}

impl SomePrim {
    /// The built-in primitive with this name or symbol for these argument types.
    ///
    /// Besides operators and methods, there are `as i64`, `as f64`, `Ref::new`, `[]` for indexing,
    /// `[;]` for `vec![x; n]`, and `=` for plain assignment.
    pub fn builtin(name: &str, params: &[SomeRep]) -> Option<SomePrim> {
        let fits = |prim: &SomePrim| prim.params() == params;
        BY_NAME.get(name)?.iter().find_map(|(prim, row)| match row {
            None => fits(prim).then(|| prim.clone()),
            Some(row) => row.at(type_argument(prim.params(), params)?).filter(fits),
        })
    }

    /// Every built-in primitive, with the generic ones at the type `any`.
    pub fn builtins(any: &SomeRep) -> Vec<SomePrim> {
        fixed()
            .chain(generic().filter_map(|row| row.at(any)))
            .collect()
    }
}
