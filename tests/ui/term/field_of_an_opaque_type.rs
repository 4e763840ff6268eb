use welltyped::prelude::*;

#[derive(Clone, Type)]
#[welltyped(opaque)]
struct Socket {
    port: i64,
}

fn main() {
    let _ = term! { [socket: Socket] => socket.port };
}

//~ `Socket` has no such field that a term can use
//~ not a field of an object type
//~ a term sees the fields of a type that derives `Type` and is not opaque
