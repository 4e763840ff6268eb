use welltyped::{Hidden, Is, Rep, SomeRep, hide};

// Two proofs about one brand would join into a proof about any two types.
fn main() {
    hide::<i64, _>(|_: Is<i64, Hidden<'static>>| ());
    SomeRep::STRING.open(|_: &Rep<Hidden<'static>>| ());
}
