use welltyped::prelude::*;

#[derive(Clone, Type)]
struct Name<'a>(&'a str);

fn main() {}
