use std::sync::Mutex;

welltyped::gadt! {
    enum Slot {
        Of<A>(Mutex<A>),
    }
}

fn main() {}

//~ cannot mention a type variable
//~ its parameters cannot be renamed
//~ a type variable may stand alone, or index a `gadt!` type, `Term`, `Prim`, `Rep` or `Var`
//~ these may be inside tuples, arrays, `Vec`, `Option` and `Box`; write aliases out in full
