use welltyped::prelude::*;

fn main() {
    let cell = Ref::new(Code::from(term! { [] => 1 }));
    let _ = term! { [] => quote { |x: i64| ~{ #cell.set(quote { x + 1 }); quote { 2 } } } };
}

//~ `TypeOf<Code<HNil, i64>>`
//~ `TypeOf<Code<HCons<_, _>, _>>`
