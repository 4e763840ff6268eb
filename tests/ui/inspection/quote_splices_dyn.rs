use welltyped::prelude::*;

fn main() {
    let _ = term! { [d: Dyn] => quote { 1 + ~d } };
}

//~ a `quote` cannot splice a `Dyn`, whose type is not known yet
//~ help: write `dyn { … }`, or match the code with `dyn { ~(typed: i64) }`
