use welltyped::{Hidden, Is, Ref, Term};

fn shorten<'a>(is: Is<i64, Hidden<'static>>) -> Is<i64, Hidden<'a>> {
    is
}

// These are two Rust types, one a subtype of the other, so each can have its own description.
type General = for<'a> fn(&'a ());
type Special = fn(&'static ());

fn term(term: Term<(), General>) -> Term<(), Special> {
    term
}

fn cell(cell: Ref<General>) -> Ref<Special> {
    cell
}

fn main() {}
