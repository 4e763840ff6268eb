//! Regular expressions, and the two matchers for them.

use std::iter::Peekable;
use std::str::Bytes;
use welltyped::prelude::*;

#[derive(Type, Clone)]
pub enum Regex {
    Empty,
    /// One byte from the first to the second.
    Range(i64, i64),
    Then(Box<Regex>, Box<Regex>),
    Or(Box<Regex>, Box<Regex>),
    Many(Box<Regex>),
}

/// Tells whether all of a text matches.
pub type Matcher = Fun<(Vec<i64>,), bool>;

/// Walks the expression for each byte of the text.
pub const INTERPRETER: &str = include_str!("interpreter.wt");
/// The same, with quotes around all that depends on the text.
pub const STAGED: &str = include_str!("staged.wt");

/// Loads one of the two programs, which make a matcher of `regex`.
pub fn load(program: &str) -> Result<Term<HList![Regex], Matcher>, Diagnostic> {
    Loader::new().input::<Regex>("regex").load(program)
}

pub fn bytes(text: &str) -> Vec<i64> {
    text.bytes().map(i64::from).collect()
}

/// Reads `a|b`, `ab`, `a*`, `a+`, `a?`, `(a)`, `[a-z]`, `.` and `\.`.
pub fn parse(pattern: &str) -> Option<Regex> {
    let mut input = pattern.bytes().peekable();
    alternatives(&mut input).filter(|_| input.next().is_none())
}

fn alternatives(input: &mut Peekable<Bytes<'_>>) -> Option<Regex> {
    let mut sequence = Regex::Empty;
    while input.peek().is_some_and(|byte| !b"|)".contains(byte)) {
        let next = repeated(atom(input)?, input);
        sequence = match sequence {
            Regex::Empty => next,
            _ => Regex::Then(sequence.into(), next.into()),
        };
    }
    Some(match input.next_if_eq(&b'|') {
        Some(_) => Regex::Or(sequence.into(), alternatives(input)?.into()),
        None => sequence,
    })
}

fn repeated(atom: Regex, input: &mut Peekable<Bytes<'_>>) -> Regex {
    match input.next_if(|byte| b"*+?".contains(byte)) {
        Some(b'*') => Regex::Many(atom.into()),
        Some(b'+') => Regex::Then(atom.clone().into(), Regex::Many(atom.into()).into()),
        Some(_) => Regex::Or(atom.into(), Regex::Empty.into()),
        None => atom,
    }
}

fn atom(input: &mut Peekable<Bytes<'_>>) -> Option<Regex> {
    let range = |low: u8, high: u8| Regex::Range(low.into(), high.into());
    match input.next()? {
        b'(' => alternatives(input).filter(|_| input.next() == Some(b')')),
        b'[' => match [input.next()?, input.next()?, input.next()?, input.next()?] {
            [low, b'-', high, b']'] => Some(range(low, high)),
            _ => None,
        },
        b'.' => Some(range(0, 255)),
        b'\\' => input.next().map(|byte| range(byte, byte)),
        b'*' | b'+' | b'?' => None,
        byte => Some(range(byte, byte)),
    }
}
