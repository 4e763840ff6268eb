use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: i64] => match n { "one" => 1, _ => 0 } };
}

//~ `i64`
//~ `String`
