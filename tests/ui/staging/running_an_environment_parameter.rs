use welltyped::prelude::*;

fn main() {
    let _ = term! { [] =>
        fn eval<G>(c: Code<G, i64>) -> i64 { run(c) }
        0
    };
}

//~ expected closed code, but this may use any variable of `G`
