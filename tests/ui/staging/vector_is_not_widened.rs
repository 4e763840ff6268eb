use welltyped::prelude::*;

fn main() {
    let _ = term! { [] =>
        let codes = vec![quote { x + 1 }];
        let renamed: Vec<Code<{y: i64}, i64>> = codes;
    };
}

//~ expected a type that holds code in `{y}`, but this one holds code in `{x}`
//~ help: code inside another value keeps its names, so write the same type for both
