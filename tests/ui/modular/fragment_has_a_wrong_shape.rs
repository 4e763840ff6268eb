use std::collections::HashMap;
use welltyped::modular::Fragment;

#[derive(Fragment)]
struct Pair<X = ()>(X, X);

#[derive(Fragment)]
enum WithoutDefault<X> {
    Negate(X),
}

#[derive(Fragment)]
enum Bounded<X: Clone = ()> {
    Negate(X),
}

#[derive(Fragment)]
enum Record<X = ()> {
    Fields(HashMap<String, X>),
}

fn main() {}
