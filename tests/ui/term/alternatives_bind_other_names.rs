use welltyped::prelude::*;

fn main() {
    let _ = term! { [e: Either<i64, i64>] => match e { Left(a) | Right(b) => 1 } };
}

//~ `a` is not bound in the same way by every alternative
