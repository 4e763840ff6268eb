use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => fn even(n: i64) -> bool { let rest = n % 2; rest } even(2) };
}

//~ `Expr<bool>`
//~ `Expr<i64>`
