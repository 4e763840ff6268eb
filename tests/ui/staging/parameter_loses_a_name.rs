use welltyped::prelude::*;

fn main() {
    let _ = term! { [] =>
        let twice = |c| quote { ~c + ~c };
        quote { |x: i64| ~twice(quote { x }) }
    };
}
