use welltyped::prelude::*;

fn main() {
    let _ = term! { [c: Code<fn(i64) -> i64>] =>
        match c { quote { |x: i64| ~body } => run(body), _ => 0 }
    };
}

//~ expected closed code, but this uses `x`
//~ help: only closed code runs; elsewhere, name the variable in the expected type: `Code<{x: _}, _>`
