use welltyped::prelude::*;

fn main() {
    let _ = term! { [x: f64] => x.sqr() };
}

//~ `sqr`
