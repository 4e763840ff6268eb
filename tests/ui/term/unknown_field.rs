use welltyped::prelude::*;

#[derive(Clone, Type)]
struct Order {
    total: f64,
    items: i64,
}

fn main() {
    let _ = term! { [order: Order] => order.totl > 9.0 };
}

//~ `totl`
//~ `Order`
