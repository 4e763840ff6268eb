use welltyped::prelude::*;

fn main() {
    let x = term! { [x: i64] => x };
    // Under a binder, this index would name another variable.
    let _ = Rules::new().on::<i64>(|_| Some(x.clone()));
}

//~ `Term<Hidden<'_>, i64>`
//~ `Term<HCons<i64, HNil>, i64>`
