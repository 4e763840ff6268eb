//! The proofs and traits that go with [`gadt!`](crate::gadt!).

pub use welltyped_core::gadt::*;
#[doc(hidden)]
pub use welltyped_macros::expand_gadt as expand;

/// Declares enums whose variants state their result indices, and kinds for those indices.
///
/// ```
/// use welltyped::gadt::Carry;
///
/// welltyped::gadt! {
///     enum Expr<T> {
///         Int(i64) -> Expr<i64>,
///         Less(Expr<i64>, Expr<i64>) -> Expr<bool>,
///         If(Expr<bool>, Expr<T>, Expr<T>) -> Expr<T>,
///     }
/// }
///
/// fn eval<T: Carry>(expr: &Expr<T>) -> T {
///     expr.open(|node| match node {
///         ExprNode::Int(is, n) => is.cast(*n),
///         ExprNode::Less(is, a, b) => is.cast(eval(a) < eval(b)),
///         ExprNode::If(test, yes, no) => eval(if eval(test) { yes } else { no }),
///     })
/// }
///
/// assert!(eval(&Expr::Less(Expr::Int(1), Expr::Int(2))));
/// ```
///
/// For `enum Expr<T>` it declares:
///
/// | item | what it is |
/// | --- | --- |
/// | `Expr<T>` | a shared, immutable handle that is `Clone` and `Debug` |
/// | `Expr::Less(a, b)` | a constructor for each variant |
/// | `expr.open(body)` | hands `body` an `ExprNode` to match on |
/// | `ExprNode` | the variants, each with its [proofs](crate::gadt::Same) and then references to its fields |
/// | `expr.cast(is)` | the same value under other names for its indices, given a proof for each |
///
/// A variant declares further type variables as a function does: `Fst<A, B>(Expr<(A, B)>) -> Expr<A>`.
/// A match sees them as [`Unknown`](crate::gadt::Unknown) types. It gets a proof for each index,
/// except one that the result gives as a plain variable which no field wraps in a larger index.
/// Without a `->`, a variant has the enum's own indices.
///
/// A field that mentions a variable is an [`Indexed`](crate::gadt::Indexed) type or the variable
/// itself, perhaps inside tuples, arrays, `Vec`, `Option` and `Box`. Any other field can have any
/// type that is `Debug`. A bound on a variable is checked when the variant is built.
///
/// `#[derive(PartialEq, Eq)]` compares structure. `#[derive(Copy)]` stores a type that is not
/// recursive in place, with no allocation. `#[non_exhaustive]` applies to the node.
///
/// `kind Nat = Zero | Succ<Nat>;` declares the trait `Nat` and the types `Zero` and `Succ<N>`, which
/// are [`Apart`](crate::gadt::Apart) and can be [`Split`](crate::gadt::Split). An argument of any
/// type is written `_`.
///
/// The expansion holds no `unsafe`.
#[macro_export]
macro_rules! gadt {
    ($($declarations:tt)*) => {
        $crate::gadt::expand! { $crate; $($declarations)* }
    };
}
