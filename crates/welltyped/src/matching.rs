//! The fronts of `match_term!` and `rules!`, which tell the expander where this crate is.

/// Matches a [`Term`](crate::Term) against patterns in the syntax of the object language.
///
/// Each hole binds a Rust variable for the guard and the body, which are Rust. rustc checks the
/// patterns, and infers the type and the environment of each hole.
///
/// ```
/// use welltyped::prelude::*;
///
/// fn degree<G>(term: &Term<G, i64>, x: &Term<G, i64>) -> Option<u32> {
///     match_term!(term {
///         #x => Some(1),
///         ~lit(_) => Some(0),
///         ~a + ~b | ~a - ~b => Some(degree(&a, x)?.max(degree(&b, x)?)),
///         ~a * ~b => Some(degree(&a, x)? + degree(&b, x)?),
///         _ => None,
///     })
/// }
///
/// let x = term! { [x: i64] => x };
/// assert_eq!(degree(&term! { [x: i64] => (x + 1) * x * 3 - x }, &x), Some(2));
/// ```
///
/// | in a pattern | matches | and binds |
/// | --- | --- | --- |
/// | `~a` | any term; written twice, equal terms | a `Term` |
/// | `~(a: f64)` | a term of that type | the same |
/// | `~lit(n)`, `~lit(n: f64)` | a constant | its Rust value |
/// | `~_` | any term | nothing |
/// | `#x`, `#(expression)` | a term equal to that value or term | nothing |
/// | `#function(~a)` | a call of that host function | |
/// | `p \| q` | either; a bitwise or goes in brackets | |
///
/// A hole under the pattern's binders has them in its environment: in `|x: i64| ~body`, `body` is a
/// `Term<HCons<i64, G>, _>`. An operator that has an untyped hole for an operand has one type
/// throughout. The last arm is `_`.
#[macro_export]
macro_rules! match_term {
    ($($input:tt)*) => {
        $crate::expand_match_term! { $crate $($input)* }
    };
}

/// Builds [`Rules`](crate::Rules) from the arms of [`match_term!`], grouped by the type that they
/// rewrite.
///
/// ```
/// use welltyped::prelude::*;
///
/// let rules = rules! {
///     i64 {
///         ~x * 1 | 1 * ~x => x,
///         ~lit(a) + ~lit(b) => a.checked_add(b)?,
///     }
///     _ {
///         if true { ~yes } else { ~_ } => yes,
///     }
/// };
/// let term = term! { [n: i64] => if true { n * 1 * (2 + 3) } else { 0 } };
/// assert_eq!(term.rewrite_bottom_up(&rules), term! { [n: i64] => n * 5 });
/// ```
///
/// A body gives a term, or a Rust scalar or string for a constant. After a `?` that fails, its group
/// leaves the term alone. The group `_` is for any type, which a hole has unless the pattern gives
/// it another. The rules borrow the variables that they use, unless the first word is `move`.
#[macro_export]
macro_rules! rules {
    ($($input:tt)*) => {
        $crate::expand_rules! { $crate $($input)* }
    };
}
