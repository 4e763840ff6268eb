//! The front of `term!`, which tells the expander where this crate is.

/// Builds a [`Term`](crate::Term) from the syntax of the object language. rustc checks it.
///
/// ```
/// use welltyped::prelude::*;
///
/// fn power<G>(n: u32, x: Term<G, i64>) -> Term<G, i64> {
///     if n == 0 { term!(1) } else { term!(#x * #(power(n - 1, x))) }
/// }
///
/// let offset = 1;
/// let cube = term! { [x: i64] => #(power(3, x)) + #offset };
/// assert_eq!(cube.eval(hlist![4]), Ok(65));
/// ```
///
/// # The header
///
/// | header | the term's environment |
/// | --- | --- |
/// | none | any: the term has no variables of its own |
/// | `[] =>` | `HNil` |
/// | `[x: i64, y: bool] =>` | `HList![i64, bool]` |
/// | `[x: i64, ..G] =>` | `HCons<i64, G>`; a bare `..` leaves `G` to be inferred |
///
/// # Rust inside a term
///
/// `#name` and `#(expression)` put in a copy of:
///
/// - a value of an object type, as a constant;
/// - a term that is closed, or has the environment of the header or of its `..G`;
/// - a host function, which `#name(a, b)` calls.
///
/// An expression that names one of the term's variables gets it as a `Term` of the environment at
/// that place. Inside it, `#other` and `term! { … }` without a header give terms of the same
/// environment. Under a binder, that environment is a [`Hidden`](crate::Hidden) one, so the
/// expression must be generic in it, and runs in a closure, which `?` and `return` cannot leave.
///
/// Types, structs and variants are Rust's own, named as the surrounding code names them.
///
/// # Quotes
///
/// `quote`, `dyn`, `~` inside them, code patterns and the functions on code are as in text.
/// `Code<{x: i64, y: bool}, T>` is Rust's `Code<HList![i64, bool], T>`, with the names in
/// alphabetical order. Code that comes from Rust has no names until such a type gives it some.
///
/// ```
/// use welltyped::prelude::*;
///
/// let square = Code::from(term! { [n: i64] => n * n });
/// let term = term! { [k: i64] =>
///     let body: Code<{x: i64}, i64> = #square;
///     run(quote { |x: i64| ~body + k })(3)
/// };
/// assert_eq!(term.eval(hlist![1]), Ok(10));
/// ```
#[macro_export]
macro_rules! term {
    ($($term:tt)*) => {
        $crate::expand_term! { $crate $($term)* }
    };
}
