use welltyped::prelude::*;

fn main() {
    let _ = term! { [c: Code<i64>] =>
        match c { quote { ~a + ~_ } => quote { ~a && true }, _ => quote { false } }
    };
}

//~ `Expr<bool>`
//~ `Expr<i64>`
