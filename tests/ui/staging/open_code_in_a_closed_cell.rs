use welltyped::prelude::*;

fn main() {
    let _ = term! { [] =>
        let cell: Ref<Code<i64>> = Ref::new(quote { 1 });
        quote { |x: i64| ~{ cell.set(quote { x + 1 }); quote { 2 } } }
    };
}

//~ expected closed code, but this uses `x`
//~ help: only closed code runs; elsewhere, name the variable in the expected type: `Code<{x: _}, _>`
