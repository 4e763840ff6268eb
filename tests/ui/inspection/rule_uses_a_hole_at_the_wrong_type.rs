use welltyped::prelude::*;

fn main() {
    let _ = rules! { i64 { if ~test { ~_ } else { ~_ } => test } };
}

//~ a rule for terms of type `i64` cannot give a
//~ not a term of the same type and environment
//~ a hole under a binder of the pattern leaves it through `subst` or `strengthen`
