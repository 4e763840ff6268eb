use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let mut n = 0; let tick = || { n += 1; }; tick(); n };
}

//~ a function cannot change `n`, which it captured
//~ help: share a cell, `Ref::new(…)`, and change that with `set`
