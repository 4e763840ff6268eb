use welltyped::derive::Bridge;

struct Host<F>(F);

type General = Host<for<'a> fn(&'a ())>;
type Special = Host<fn(&'static ())>;

fn narrow(bridge: Bridge<General>) -> Bridge<Special> {
    bridge
}

fn widen(bridge: Bridge<Special>) -> Bridge<General> {
    bridge
}

fn main() {}
