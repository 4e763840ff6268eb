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

//~ a fragment is an enum, with a variant for each construct
//~ the last type parameter stands for children: write `X = ()`, so that a language can name the fragment without it
//~ children can be of any type, so this parameter takes no bounds
//~ children can lie in `Vec`, `Option`, `Box`, arrays and tuples, but not in this type
