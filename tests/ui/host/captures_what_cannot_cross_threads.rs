use welltyped::prelude::*;

fn main() {
    let shared = std::rc::Rc::new(1_i64);
    let _ = host::function("shared").pure(move || *shared);
}

//~ this cannot be a host function
//~ a parameter or the result is not an object type
//~ write the type of each parameter, up to eight: an object type `T`, `&T`, `&str` or `&[T]`
//~ return an object type or a `Result` of one, and capture only `Send + Sync + 'static` values
