//! The proofs and traits that go with [`gadt!`](crate::gadt!).

pub use welltyped_core::gadt::*;
#[doc(hidden)]
pub use welltyped_macros::{expand_gadt as expand, expand_match_gadt as expand_match};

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
/// For `enum Expr<T>` it declares these, which [`match_gadt!`](crate::match_gadt!) uses too:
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
/// `#[derive(Witness)]`, on a type `Ty<T>` whose values describe their index, adds `a.same(&b)`. That
/// gives a `Same<A, B>` if the two have the same structure.
///
/// `#[variable]`, on the variant that holds a de Bruijn index, adds `term.weaken()`, which gives the
/// term under one more binder, and `body.substitute(&value)`, which replaces the innermost variable.
/// The environment must be the first index. The type of de Bruijn indices, and every other type that
/// the environment indexes inside a term, must be declared in the same `gadt!`.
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

/// Matches on [`gadt!`](crate::gadt!) values, and makes the casts that the patterns justify.
///
/// ```
/// use welltyped::prelude::*;
///
/// gadt! {
///     enum Index<G, T> {
///         Here -> Index<HCons<T, G>, T>,
///         There<A>(Index<G, T>) -> Index<HCons<A, G>, T>,
///     }
///     enum Env<G> {
///         Nil -> Env<HNil>,
///         Cons<A>(A, Env<G>) -> Env<HCons<A, G>>,
///     }
/// }
///
/// fn lookup<G, T: Carry>(index: &Index<G, T>, env: &Env<G>) -> T {
///     match_gadt!(index: Index<G, T>, env: Env<G> => T {
///         Index::Here, Env::Cons(value, _) => value.clone(),
///         Index::There(index), Env::Cons(_, rest) => lookup(index, rest),
///     })
/// }
///
/// let env = Env::Cons(true, Env::Cons('x', Env::Nil()));
/// assert_eq!(lookup(&Index::There(Index::Here()), &env), 'x');
/// ```
///
/// The head lists the subjects with their types, and then the type of the result. A pattern tells
/// something about the type variables in them. Its arm sees the fields, the subjects that are plain
/// names and the result with that filled in. So list as a subject any other value that an arm needs
/// at a refined type. A type can be left out, or have a `_`, where nothing depends on it.
///
/// - An arm has a pattern for each subject, and may leave out the last ones. Subjects and fields
///   are borrowed.
/// - Variants nest, and take `|`, `@`, `..` and guards. Rust's own patterns can stand inside a
///   variant, but not around one.
/// - A subject of a plain Rust enum needs its type written. To tell it from one, a `gadt!` type
///   with no index is written `Stmt<>`.
/// - A case needs no arm if it would make two types the same that are [`Apart`](crate::gadt::Apart).
/// - `Index::Here` needs `IndexNode` in scope, and `path::Index::Here` needs `path::IndexNode`.
/// - An arm is in a closure, as with `open`: `?` and `return` end the match, not the function.
/// - The result can be what a field can be, or a `Result` of that.
#[macro_export]
macro_rules! match_gadt {
    ($($input:tt)*) => {
        $crate::gadt::expand_match! { $crate; ; $($input)* }
    };
}
