//! Four fragments to start from, and four analyses with an algebra for each of them.
//!
//! | fragment | constructs | values |
//! | --- | --- | --- |
//! | [`Arith`] | integers, `+`, `-`, `*`, `/` | `i64` |
//! | [`Boolean`] | `true` and `false`, `==` and `<` on integers, `if` | `bool` |
//! | [`Func`] | variables, `let`, closures, recursive functions, calls | [`Closure`] |
//! | [`State`] | cells, `()`, one thing after another | [`Cell`], `()` |
//!
//! The analyses are [`Check`], [`Eval`], [`Print`] and [`Bridge`]. Implement
//! [`Algebra`](crate::Algebra) for them to take in a fragment of your own.

mod arith;
mod boolean;
mod closure;
mod func;
mod state;

pub use crate::analyses::bridge::{Bridge, Checked};
pub use crate::analyses::check::Check;
pub use crate::analyses::eval::Eval;
pub use crate::analyses::print::{Piece, Precedence, Print};
pub use arith::Arith;
pub use boolean::Boolean;
pub use closure::Closure;
pub use func::Func;
pub use state::{Cell, State};

crate::language! {
    /// The language of all four stock fragments.
    pub Basic = [Arith, Boolean, Func, State]
}

crate::values! {
    /// The values of the stock fragments, in the language `L`.
    pub Value<L> = [i64, bool, (), Closure<L, Self>, Cell<Self>]
}
