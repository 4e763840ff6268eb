use welltyped::prelude::*;

fn main() {
    let open = Code::from(term! { [x: i64] => x });
    let _ = term! { [] => run(#open) };
}

//~ `Expr<Code<HNil, _>>`
//~ `Expr<Code<HCons<i64, HNil>, i64>>`
