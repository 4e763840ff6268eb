use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => 9223372036854775808 };
}

//~ this integer does not fit in `i64`
//~ help: integers run from -9223372036854775808 to 9223372036854775807
