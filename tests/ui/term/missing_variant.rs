use welltyped::prelude::*;

#[derive(Clone, Type)]
enum Shape {
    Empty,
    Circle(f64),
    Square { side: f64 },
}

fn main() {
    let _ = term! { [s: Option<Shape>] => match s { Some(Shape::Circle(r)) => r, Some(Shape::Empty) | None => 0.0 } };
}

//~ Shape::Square
