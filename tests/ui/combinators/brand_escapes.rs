fn main() {
    let _ = welltyped::hide::<i64, _>(|is| is);
}
