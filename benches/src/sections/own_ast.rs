//! The `gadt!` evaluators of docs/own-ast.md, against the tagged enum that they replace.

use crate::race::{Race, Times};
use crate::report::{Results, Targets};
use std::hint::black_box;
use welltyped::prelude::*;

const PLAIN: &str = "plain tagged enum";
const WORDS: &str = "tagged enum of words";
const SPACED: &str = "tagged enum of words, spaced tags";
const BY_OPEN: &str = "`gadt!` by `open`";
const BY_MATCH: &str = "`gadt!` by `match_gadt!`";

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Add(Expr<i64>, Expr<i64>) -> Expr<i64>,
        Less(Expr<i64>, Expr<i64>) -> Expr<bool>,
        If(Expr<bool>, Expr<T>, Expr<T>) -> Expr<T>,
        Pair<A, B>(Expr<A>, Expr<B>) -> Expr<(A, B)>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
        Snd<A, B>(Expr<(A, B)>) -> Expr<B>,
    }
}

fn by_open<T: Carry>(expr: &Expr<T>) -> T {
    use ExprNode::*;
    expr.open(|node| match node {
        Int(is, n) => is.cast(*n),
        Add(is, a, b) => is.cast(by_open(a) + by_open(b)),
        Less(is, a, b) => is.cast(by_open(a) < by_open(b)),
        If(test, yes, no) => by_open(if by_open(test) { yes } else { no }),
        Pair(is, a, b) => is.cast((by_open(a), by_open(b))),
        Fst(is, pair) => is.cast(by_open(pair).0),
        Snd(is, pair) => is.cast(by_open(pair).1),
    })
}

fn by_match<T: Carry>(expr: &Expr<T>) -> T {
    match_gadt!(expr: Expr<T> => T {
        Expr::Int(n) => *n,
        Expr::Add(a, b) => by_match(a) + by_match(b),
        Expr::Less(a, b) => by_match(a) < by_match(b),
        Expr::If(test, yes, no) => by_match(if by_match(test) { yes } else { no }),
        Expr::Pair(a, b) => (by_match(a), by_match(b)),
        Expr::Fst(pair) => by_match(pair).0,
        Expr::Snd(pair) => by_match(pair).1,
    })
}

#[derive(Debug)]
struct TypeError;

/// The same language with no index, and `$truth` for a truth value. Like `Expr`'s, its sums are not
/// checked for overflow.
macro_rules! twin {
    ($name:ident, $truth:ty
        $(, #[$repr:meta] $int:tt $add:tt $less:tt $choice:tt $pair:tt $fst:tt $snd:tt)?) => {
        mod $name {
            use super::*;

            enum Value {
                Int(i64),
                Bool($truth),
                Pair(Box<(Value, Value)>),
            }

            $(#[$repr])?
            pub(super) enum Tagged {
                Int(i64) $(= $int)?,
                Add(Box<Tagged>, Box<Tagged>) $(= $add)?,
                Less(Box<Tagged>, Box<Tagged>) $(= $less)?,
                If(Box<Tagged>, Box<Tagged>, Box<Tagged>) $(= $choice)?,
                Pair(Box<Tagged>, Box<Tagged>) $(= $pair)?,
                Fst(Box<Tagged>) $(= $fst)?,
                Snd(Box<Tagged>) $(= $snd)?,
            }

            pub(super) fn run(expr: &Tagged) -> i64 {
                match eval(expr) {
                    Ok(Value::Int(n)) => n,
                    _ => unreachable!("the twin of a typed tree is well typed"),
                }
            }

            fn eval(expr: &Tagged) -> Result<Value, TypeError> {
                let int = |expr| match eval(expr)? {
                    Value::Int(n) => Ok(n),
                    _ => Err(TypeError),
                };
                let pair = |expr| match eval(expr)? {
                    Value::Pair(pair) => Ok(*pair),
                    _ => Err(TypeError),
                };
                match expr {
                    Tagged::Int(n) => Ok(Value::Int(*n)),
                    Tagged::Add(a, b) => Ok(Value::Int(int(a)? + int(b)?)),
                    Tagged::Less(a, b) => Ok(Value::Bool((int(a)? < int(b)?).into())),
                    Tagged::If(test, yes, no) => match eval(test)? {
                        Value::Bool(test) => eval(if u64::from(test) != 0 { yes } else { no }),
                        _ => Err(TypeError),
                    },
                    Tagged::Pair(a, b) => Ok(Value::Pair(Box::new((eval(a)?, eval(b)?)))),
                    Tagged::Fst(both) => Ok(pair(both)?.0),
                    Tagged::Snd(both) => Ok(pair(both)?.1),
                }
            }

            pub(super) fn erase<T>(expr: &Expr<T>) -> Box<Tagged> {
                Box::new(match_gadt!(expr {
                    Expr::Int(n) => Tagged::Int(*n),
                    Expr::Add(a, b) => Tagged::Add(erase(a), erase(b)),
                    Expr::Less(a, b) => Tagged::Less(erase(a), erase(b)),
                    Expr::If(test, yes, no) => Tagged::If(erase(test), erase(yes), erase(no)),
                    Expr::Pair(a, b) => Tagged::Pair(erase(a), erase(b)),
                    Expr::Fst(pair) => Tagged::Fst(erase(pair)),
                    Expr::Snd(pair) => Tagged::Snd(erase(pair)),
                }))
            }
        }
    };
}

twin!(plain, bool);
// With every payload a word, a result comes back in registers and not through memory.
twin!(words, u64);
// With the tags that `gadt!` gives its variants too. What is left of the gain is due to the types.
twin!(spaced, u64, #[repr(u32)] 33 68 98 130 164 193 224);

/// Makes trees from a fixed sequence of choices.
struct Generator {
    state: u64,
    /// How many of the forms in [`Generator::tree`] it chooses from.
    forms: u64,
}

impl Generator {
    fn below(&mut self, bound: u64) -> u64 {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.state >> 33) % bound
    }

    fn tree(&mut self, depth: u32) -> Expr<i64> {
        let Some(depth) = depth.checked_sub(1) else {
            return Expr::Int(self.below(100) as i64);
        };
        let (form, mut part) = (self.below(self.forms), || self.tree(depth));
        match form {
            0 | 1 => Expr::Add(part(), part()),
            2 => Expr::If(Expr::Less(part(), part()), part(), part()),
            3 => Expr::Fst(Expr::Pair(part(), part())),
            4 => Expr::Snd(Expr::Pair(Expr::Less(part(), part()), part())),
            _ => Expr::Snd(Expr::Fst(Expr::Pair(Expr::Pair(part(), part()), part()))),
        }
    }
}

fn race(forms: u64, depth: u32) -> Times {
    let expr = &Generator { state: 1, forms }.tree(depth);
    let twins = (plain::erase(expr), words::erase(expr), spaced::erase(expr));
    let repeated = |eval: &dyn Fn() -> i64| (0..50).map(|_| eval()).sum::<i64>();
    Race::default()
        .entrant(PLAIN, || repeated(&|| plain::run(black_box(&twins.0))))
        .entrant(WORDS, || repeated(&|| words::run(black_box(&twins.1))))
        .entrant(SPACED, || repeated(&|| spaced::run(black_box(&twins.2))))
        .entrant(BY_OPEN, || repeated(&|| by_open(black_box(expr))))
        .entrant(BY_MATCH, || repeated(&|| by_match(black_box(expr))))
        .run()
}

pub fn run() {
    let races = [
        ("no pairs", race(3, 8)),
        ("pairs", race(5, 8)),
        ("pairs of pairs", race(6, 8)),
        ("no pairs, large", race(3, 11)),
        ("pairs, large", race(5, 12)),
    ];
    let mut targets = Targets::default();
    for (trees, times) in &races {
        for entrant in [BY_OPEN, BY_MATCH] {
            let what = format!("{entrant} against the {PLAIN}, {trees}");
            targets = targets.at_least(&what, times.speedup(entrant, PLAIN), 1.5);
        }
    }
    let results = Results::from_iter(races);
    results.print_times();
    let pairs = [PLAIN, WORDS, SPACED].map(|twin| [(BY_OPEN, twin), (BY_MATCH, twin)]);
    results.print_speedups(pairs.as_flattened());
    targets.print();
}
