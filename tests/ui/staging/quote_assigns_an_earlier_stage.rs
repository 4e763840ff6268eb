use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let mut n = 1; quote { n = 2 } };
}

//~ a quote cannot change `n`, which belongs to an earlier stage
//~ help: share a cell, `Ref::new(…)`, and change that with `set`
