use welltyped::{Subst, prelude::*};

fn main() {
    let term = term! { [x: i64] => x + 1 };
    let _ = term.subst(&Subst::slash(build::lit(true)));
}

//~ `i64`
//~ `bool`
