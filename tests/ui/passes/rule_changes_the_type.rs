use welltyped::prelude::*;

fn main() {
    // `n as f64` to `n`
    let _ = Rules::new().on::<f64>(|term| {
        let (n,) = term.operands(&op::to_float::<i64>())?;
        Some(n)
    });
}

//~ `Term<Hidden<'_>, f64>`
//~ `Term<Hidden<'_>, i64>`
