use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: i64] => match n { Some(m) => m, _ => 0 } };
}

//~ `TypeOf<i64>`
//~ `TypeOf<Option<_>>`
