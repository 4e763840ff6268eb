use welltyped::prelude::*;

fn main() {
    let _ = rules! { f64 { ~x * 1 => x } };
}

//~ `Expr<f64>`
//~ `Expr<i64>`
//~ a rule for terms of type `f64` cannot give a
//~ not a term of the same type and environment
//~ a hole under a binder of the pattern leaves it through `subst` or `strengthen`
