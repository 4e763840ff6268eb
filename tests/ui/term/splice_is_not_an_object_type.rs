use welltyped::prelude::*;

fn main() {
    let count = vec![1].len();
    let _ = term! { [] => #count };
}

//~ a `usize` cannot go into a term
//~ not a term, a host function or a value of an object type
//~ numbers are `i64` and `f64`; for a type of your own, add `#[derive(Type)]`
//~ a closure becomes a host function through `host::function(name).pure(…)`
//~ `usize` is not a type of the object language
//~ not an object type
