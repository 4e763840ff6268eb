use welltyped::prelude::*;

fn main() {
    let _ = rules! { i64 { let y: i64 = ~_; ~body => body } };
}

//~ a rule for terms of type `i64` cannot give a
//~ not a term of the same type and environment
//~ a hole under a binder of the pattern leaves it through `subst` or `strengthen`
