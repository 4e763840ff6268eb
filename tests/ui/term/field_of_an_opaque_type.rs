use welltyped::prelude::*;

#[derive(Clone, Type)]
#[welltyped(opaque)]
struct Socket {
    port: i64,
}

fn main() {
    let _ = term! { [socket: Socket] => socket.port };
}
