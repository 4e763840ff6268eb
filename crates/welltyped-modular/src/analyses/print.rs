//! The printer.

use crate::{Analysis, CoveredBy, Fold, Language, Outcome, Tree};
use std::fmt::{self, Display, Formatter, Write};

/// How tightly a construct holds together, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
#[non_exhaustive]
pub enum Precedence {
    /// Closures and `if`.
    #[default]
    Loosest,
    /// `==` and `<`, which do not chain.
    Comparison,
    /// `+` and `-`.
    Sum,
    /// `*` and `/`.
    Product,
    /// A leading `-`.
    Prefix,
    /// Names, calls and whatever has brackets of its own.
    Tightest,
}

impl Precedence {
    fn tighter(self) -> Self {
        match self {
            Precedence::Loosest => Precedence::Comparison,
            Precedence::Comparison => Precedence::Sum,
            Precedence::Sum => Precedence::Product,
            Precedence::Product => Precedence::Prefix,
            Precedence::Prefix | Precedence::Tightest => Precedence::Tightest,
        }
    }
}

/// The analysis that writes a tree on one line, with brackets only where they are needed.
///
/// A tree is `Display` when this covers its language. The stock fragments print as text
/// that a `Loader` accepts.
#[derive(Clone, Default, Debug)]
pub struct Print {
    text: String,
    /// The least that the current node needs in order to go without brackets.
    needed: Precedence,
}

impl Analysis for Print {
    type Output = ();
    type Error = fmt::Error;
}

/// A part of what [`Print::form`] writes.
#[non_exhaustive]
pub enum Piece<'p, L: Language> {
    /// Text, as it is.
    Text(&'p dyn Display),
    /// A child, in brackets if it is looser than this.
    Child(&'p Tree<L>, Precedence),
}

impl Print {
    /// What has been written so far.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Writes a name or a constant. One that starts with `-` counts as a prefix form.
    ///
    /// # Errors
    /// Only if a `Display` implementation fails, as for all the functions here.
    pub fn atom(&mut self, atom: impl Display) -> Outcome<Self> {
        let start = self.text.len();
        write!(self.text, "{atom}")?;
        if self.needed > Precedence::Prefix && self.text[start..].starts_with('-') {
            self.text.insert(start, '(');
            self.text.push(')');
        }
        Ok(())
    }

    /// Writes `left symbol right`, which groups to the left unless it is a comparison.
    pub fn infix<L: Language>(
        fold: &mut impl Fold<L, Self>,
        precedence: Precedence,
        left: &Tree<L>,
        symbol: &str,
        right: &Tree<L>,
    ) -> Outcome<Self> {
        let on_left = match precedence {
            Precedence::Comparison => precedence.tighter(),
            _ => precedence,
        };
        let pieces = [
            Piece::Child(left, on_left),
            Piece::Text(&format_args!(" {symbol} ")),
            Piece::Child(right, precedence.tighter()),
        ];
        Print::form(fold, precedence, &pieces)
    }

    /// Writes `name(argument, …)`.
    pub fn call<'t, L: Language + 't>(
        fold: &mut impl Fold<L, Self>,
        name: &str,
        arguments: impl IntoIterator<Item = &'t Tree<L>>,
    ) -> Outcome<Self> {
        write!(fold.text, "{name}(")?;
        for (position, argument) in arguments.into_iter().enumerate() {
            fold.text.push_str(if position > 0 { ", " } else { "" });
            fold.run_in(|print| &mut print.needed, Precedence::Loosest, argument)?;
        }
        fold.text.write_char(')')
    }

    /// Writes any construct, as its `pieces`, in brackets if its place needs more than `precedence`.
    pub fn form<L: Language>(
        fold: &mut impl Fold<L, Self>,
        precedence: Precedence,
        pieces: &[Piece<'_, L>],
    ) -> Outcome<Self> {
        let (open, close) = match precedence < fold.needed {
            true => ("(", ")"),
            false => ("", ""),
        };
        fold.text.push_str(open);
        for piece in pieces {
            match *piece {
                Piece::Text(text) => write!(fold.text, "{text}")?,
                Piece::Child(child, needed) => {
                    fold.run_in(|print| &mut print.needed, needed, child)?;
                }
            }
        }
        fold.text.write_str(close)
    }
}

impl<L: CoveredBy<Print>> Display for Tree<L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut print = Print::default();
        self.fold(&mut print)?;
        f.pad(print.text())
    }
}

impl<L: Language> fmt::Debug for Piece<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Piece::Text(text) => f.debug_tuple("Text").field(&text.to_string()).finish(),
            Piece::Child(_, least) => f.debug_tuple("Child").field(least).finish_non_exhaustive(),
        }
    }
}
