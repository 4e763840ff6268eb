use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: usize] => true };
}

//~ `usize` is not a type of the object language
//~ not an object type
//~ numbers are `i64` and `f64`; for a type of your own, add `#[derive(Type)]`
