use welltyped::prelude::*;

#[derive(Clone, Type)]
struct Metres(f64);

#[derive(Clone, Type)]
struct Seconds(f64);

impl std::ops::Add for Metres {
    type Output = Metres;

    fn add(self, other: Metres) -> Metres {
        Metres(self.0 + other.0)
    }
}

fn main() {
    let _ = term! { [distance: Metres, time: Seconds] => distance + time };
}

//~ `Expr<Metres>`
//~ `Expr<Seconds>`
