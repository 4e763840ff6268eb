//! Places in the source.

use std::{fmt, ops::Range};

/// A range of bytes in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

impl Span {
    /// Sources are checked against the size limit first, so their offsets fit.
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self {
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// The smallest span that covers both.
    #[must_use]
    pub fn to(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    /// The span as an index into the source.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, both counted from 1. It prints as `LINE:COLUMN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line. LF, CRLF and a lone CR each end one.
    pub line: usize,
    /// The column, in characters. A byte-order mark takes none.
    pub column: usize,
}

impl Position {
    /// Where byte `offset` of `source` is. An offset past the end means the end.
    pub fn of(source: &str, offset: usize) -> Self {
        let mut position = Self { line: 1, column: 1 };
        for (at, character) in source[..source.floor_char_boundary(offset)].char_indices() {
            match character {
                '\u{feff}' if at == 0 => {}
                '\r' if source[at + 1..].starts_with('\n') => {}
                '\n' | '\r' => {
                    position = Self {
                        line: position.line + 1,
                        column: 1,
                    }
                }
                _ => position.column += 1,
            }
        }
        position
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
