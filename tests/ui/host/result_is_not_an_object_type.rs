use welltyped::prelude::*;

fn main() {
    let _ = host::function("length").pure(|text: &str| text.len());
}

//~ this cannot be a host function
//~ a parameter or the result is not an object type
//~ write the type of each parameter, up to eight: an object type `T`, `&T`, `&str` or `&[T]`
//~ return an object type or a `Result` of one, and capture only `Send + Sync + 'static` values
