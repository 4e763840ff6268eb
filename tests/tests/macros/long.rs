//! Long terms build at rustc's default recursion limit.

use crate::run;
use welltyped::prelude::*;

/// Repeats `$part` two hundred times between `$start` and `$end`.
macro_rules! two_hundred {
    ($start:tt $part:tt $end:tt) => { two_hundred!(@ten $start $end $part $part $part $part $part $part $part $part $part $part) };
    (@ten $start:tt $end:tt $([$($part:tt)*])*) => { two_hundred!(@five $start $end [$($($part)* $($part)* $($part)* $($part)*)*]) };
    (@five [$($start:tt)*] [$($end:tt)*] [$($part:tt)*]) => {
        term! { $($start)* $($part)* $($part)* $($part)* $($part)* $($part)* $($end)* }
    };
}

#[test]
fn two_hundred_bindings() {
    let term = two_hundred!([[first: i64] => let x = 0;] [let x = x + first;] [x]);
    assert_eq!(run(&term, hlist![3]), Ok(600));
}

#[test]
fn two_hundred_operators() {
    let term = two_hundred!([[x: i64] => 0] [+ x] []);
    assert_eq!(run(&term, hlist![3]), Ok(600));
}

#[test]
fn two_hundred_branches() {
    let term = two_hundred!([[stop: bool] =>] [if stop { 1 } else] [{ 2 }]);
    assert_eq!(run(&term, hlist![false]), Ok(2));
}

#[test]
fn two_hundred_bindings_around_quotes() {
    let term = two_hundred!([[] => let c = quote { x };] [let c = quote { ~c + x };] [run(quote { let x = 3; ~c })]);
    assert_eq!(run(&term, hlist![]), Ok(603));
}
