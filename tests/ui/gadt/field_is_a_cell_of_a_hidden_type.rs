use std::sync::Mutex;

welltyped::gadt! {
    enum Slot {
        Of<A>(Mutex<A>),
    }
}

fn main() {}
