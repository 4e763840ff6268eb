use welltyped::Is;

fn main() {
    let _: Is<i64, bool> = Is::AXIOM;
}

//~ `AXIOM`
