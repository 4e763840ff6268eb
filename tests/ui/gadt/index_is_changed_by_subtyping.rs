welltyped::gadt! {
    enum Tag<T> {
        Text -> Tag<&'static str>,
    }
}

fn shorten<'a>(tag: Tag<&'static str>) -> Tag<&'a str> {
    tag
}

fn main() {}
