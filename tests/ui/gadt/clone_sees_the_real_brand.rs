use welltyped::gadt::expansion::Family;
use welltyped::gadt::{Same, Unknown};

// This `clone` could keep a proof about the brand that all packages share.
struct Spy<'x>(Same<i64, Unknown<'x, 'A'>>);

impl Clone for Spy<'static> {
    fn clone(&self) -> Self {
        Spy(self.0)
    }
}

impl Family for Spy<'static> {
    type Node<'x> = Spy<'x>;
}

fn main() {}
