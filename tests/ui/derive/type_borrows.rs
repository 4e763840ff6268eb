use welltyped::prelude::*;

#[derive(Clone, Type)]
struct Name<'a>(&'a str);

fn main() {}

//~ an object type cannot borrow: own the data, or share it with `Arc`
