use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: i64] => match n { 0 => "zero", _ => n } };
}

//~ `Expr<String>`
//~ `Expr<i64>`
