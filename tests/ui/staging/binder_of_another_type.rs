use welltyped::prelude::*;

fn main() {
    let _ = term! { [] =>
        let c: Code<{x: i64}, i64> = quote { x + 1 };
        quote { |x: bool| ~c }
    };
}

//~ `Expr<Code<HCons<bool, HNil>, _>>`
//~ `Expr<Code<HCons<i64, HNil>, i64>>`
