use welltyped::prelude::*;

fn main() {
    let _ = term! { [] =>
        let twice = |c| quote { ~c + ~c };
        quote { |x: i64| ~twice(quote { x }) }
    };
}

//~ this code uses `x`, so the parameter that takes it needs a type
//~ help: write `Code<{x: _}, _>`, or for any environment `fn f<G>(c: Code<G, …>)`
