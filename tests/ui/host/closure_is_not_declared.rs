use welltyped::prelude::*;

fn main() {
    let double = |n: i64| n * 2;
    let _ = term! { [] => #double(5) };
}

//~ cannot go into a term
//~ not a term, a host function or a value of an object type
//~ numbers are `i64` and `f64`; for a type of your own, add `#[derive(Type)]`
//~ a closure becomes a host function through `host::function(name).pure(…)`
//~ `Expr<Fun<(_,), _>>`
