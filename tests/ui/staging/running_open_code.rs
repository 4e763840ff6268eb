use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => quote { |x: i64| ~lift(run(quote { x + 1 })) } };
}

//~ expected closed code, but this uses `x`
//~ help: only closed code runs; elsewhere, name the variable in the expected type: `Code<{x: _}, _>`
