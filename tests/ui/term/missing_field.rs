use welltyped::prelude::*;

#[derive(Clone, Type)]
struct Order {
    total: f64,
    items: i64,
}

fn main() {
    let _ = term! { [] => Order { total: 9.0 } };
}

//~ `items`
//~ `Order`
