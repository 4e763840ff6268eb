use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => quote { |x: i64| ~lift(x + 1) } };
}

//~ `x` has no value yet when this runs
//~ note: a splice runs while its quote is being built, before the quoted code does
//~ help: `quote { x }` is the code that names it
