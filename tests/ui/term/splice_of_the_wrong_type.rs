use welltyped::prelude::*;

fn main() {
    let name = "x";
    let _ = term! { [] => if #name { 1 } else { 0 } };
}

//~ `Expr<bool>`
//~ `Expr<String>`
