use welltyped::gadt::expansion::InPlace;
use welltyped::gadt::{Indexed, Same};

welltyped::gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
    }
}

type Rename<A, B> = Option<InPlace<Expr<A>, Expr<B>>>;

fn with_both_proofs<A, B>(
    sample: Expr<B>,
    of: Same<Expr<A>, Expr<B>>,
    is: Same<(A,), (B,)>,
) -> Rename<A, B> {
    InPlace::new(sample, of, is)
}

fn of_the_handles<A, B>(sample: Expr<B>, is: Same<(A,), (B,)>) -> Rename<A, B> {
    InPlace::new(sample, Same::REFL, is)
}

fn of_the_indices<A, B>(sample: Expr<B>, of: Same<Expr<A>, Expr<B>>) -> Rename<A, B> {
    InPlace::new(sample, of, Same::<(A,), (A,)>::REFL)
}

fn by_the_trait<A, B>() -> Rename<A, B> {
    Indexed::__in_place(&(Same::<A, A>::REFL,))
}

fn main() {}

//~ `Same<Expr<A>, Expr<B>>`
//~ `Same<_, _>`
//~ `Same<(A,), (B,)>`
//~ `Same<(A,), (A,)>`
