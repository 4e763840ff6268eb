use welltyped::prelude::*;

fn main() {
    let _ = term! { [] =>
        let c: Code<{x: i64}, i64> = quote { x + 1 };
        quote { |x: bool| ~c }
    };
}
