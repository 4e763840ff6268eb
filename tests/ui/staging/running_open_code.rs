use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => quote { |x: i64| ~lift(run(quote { x + 1 })) } };
}
