use welltyped::prelude::*;

fn main() {
    // `a * b` to `let _unused = a; b`, with `b` not moved under the binder
    let _ = Rules::new().on::<i64>(|term| {
        let (a, b) = term.operands(&op::mul::<i64, i64>())?;
        Some(build::let_(pat::bind("_unused"), a, b))
    });
}

//~ `Term<HCons<i64, Hidden<'_>>, i64>`
//~ `Term<Hidden<'_>, i64>`
