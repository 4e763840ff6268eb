use welltyped::prelude::*;

fn main() {
    let _ = term! { [x: i64] => x + 1 }.eval(hlist![true]);
}

//~ the program takes `i64` here, but this is `bool`
