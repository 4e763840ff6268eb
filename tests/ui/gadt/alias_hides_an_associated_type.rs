type Item<I> = <I as Iterator>::Item;

welltyped::gadt! {
    enum Expr<T> {
        Next<I: Iterator>(Expr<I>) -> Expr<Item<I>>,
    }
}

fn main() {}

//~ `I`
