use welltyped::prelude::*;

#[derive(Clone, Type)]
enum Shape {
    Empty,
    Circle(f64),
    Square { side: f64 },
}

fn main() {
    let _ = term! { [] => Shape::Cirle(1.0) };
}

//~ `Cirle`
//~ `Shape`
