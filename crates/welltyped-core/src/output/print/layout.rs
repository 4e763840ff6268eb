//! Line breaking, in linear time and without recursion.
//!
//! A text is a flat list of tokens, in which groups nest. A group goes on one line if it fits
//! there, together with whatever follows it up to the next break. Otherwise each of its own breaks
//! starts a line. One backward pass measures the groups, and one forward pass writes.

use std::fmt::{self, Display, Write};

const INDENT: usize = 4;
/// Deeper levels are not indented further, which keeps the text's length linear.
const DEEPEST: usize = 12;

#[derive(Clone, Copy)]
enum Token {
    /// The next so many bytes of the text.
    Text(usize),
    /// A name that is chosen only when the whole text is known.
    Name(usize),
    Break(Break),
    Open,
    Close,
    Indent,
    Dedent,
}

/// A place where a line may end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Break {
    /// Otherwise, nothing.
    Tight,
    /// Otherwise, a space.
    Space,
    /// After a comma. Otherwise, nothing.
    CommaOrTight,
    /// After a comma. Otherwise, a space.
    CommaOrSpace,
}

impl Break {
    fn flat(self) -> &'static str {
        match self {
            Break::Tight | Break::CommaOrTight => "",
            Break::Space | Break::CommaOrSpace => " ",
        }
    }

    fn broken(self) -> &'static str {
        match self {
            Break::Tight | Break::Space => "\n",
            Break::CommaOrTight | Break::CommaOrSpace => ",\n",
        }
    }
}

#[derive(Default)]
pub(crate) struct Layout {
    text: String,
    tokens: Vec<Token>,
}

impl Layout {
    fn text(&mut self, text: impl Display) {
        let start = self.text.len();
        // Writing to a string fails only if a host's `Debug` does, and then what it wrote stands.
        let _ = write!(self.text, "{text}");
        let added = self.text.len() - start;
        match self.tokens.last_mut() {
            Some(Token::Text(len)) => *len += added,
            _ => self.tokens.push(Token::Text(added)),
        }
    }

    /// For each group, last first, the columns that it needs to stay on one line.
    fn measure(&self, names: &[String]) -> Vec<usize> {
        let (mut widths, mut ends) = (Vec::new(), Vec::new());
        // Both are distances from the end of the text.
        let (mut here, mut next_break) = (0, 0);
        let mut text = &self.text[..];
        for token in self.tokens.iter().rev() {
            match *token {
                Token::Text(len) => {
                    let (before, own) = text.split_at(text.len() - len);
                    here += own.chars().count();
                    text = before;
                }
                Token::Name(id) => here += names[id].chars().count(),
                Token::Break(kind) => {
                    here += kind.flat().len();
                    next_break = here - (kind.broken().len() - 1).min(here);
                }
                Token::Close => ends.push(next_break),
                Token::Open => widths.push(here.saturating_sub(ends.pop().unwrap_or(0))),
                Token::Indent | Token::Dedent => {}
            }
        }
        widths
    }

    pub fn write(&self, out: &mut dyn Write, width: usize, names: &[String]) -> fmt::Result {
        let mut widths = self.measure(names);
        let (mut text, mut column, mut level) = (&self.text[..], 0, 0);
        // How many of the open groups, innermost first, are on one line.
        let mut flat = 0_usize;
        for token in &self.tokens {
            let piece = match *token {
                Token::Text(len) => {
                    let (own, after) = text.split_at(len);
                    text = after;
                    own
                }
                Token::Name(id) => &names[id],
                Token::Break(kind) if flat > 0 => kind.flat(),
                Token::Break(kind) => {
                    column = INDENT * DEEPEST.min(level);
                    write!(out, "{}{:column$}", kind.broken(), "")?;
                    continue;
                }
                Token::Open => {
                    let fits = column + widths.pop().unwrap_or(0) <= width;
                    flat += usize::from(flat > 0 || fits);
                    continue;
                }
                Token::Close => {
                    flat = flat.saturating_sub(1);
                    continue;
                }
                Token::Indent => {
                    level += 1;
                    continue;
                }
                Token::Dedent => {
                    level -= 1;
                    continue;
                }
            };
            column += piece.chars().count();
            out.write_str(piece)?;
        }
        Ok(())
    }
}

/// The ways to add to a [`Layout`], for a writer that has other state too.
pub(crate) trait Document: Sized {
    fn layout(&mut self) -> &mut Layout;

    fn text(&mut self, text: impl Display) {
        self.layout().text(text);
    }

    fn name(&mut self, id: usize) {
        self.layout().tokens.push(Token::Name(id));
    }

    fn line(&mut self, kind: Break) {
        self.layout().tokens.push(Token::Break(kind));
    }

    fn group(&mut self, inside: impl FnOnce(&mut Self)) {
        self.layout().tokens.push(Token::Open);
        inside(self);
        self.layout().tokens.push(Token::Close);
    }

    /// A break, and then `inside`, one level deeper.
    fn indented(&mut self, first: Break, inside: impl FnOnce(&mut Self)) {
        self.layout().tokens.push(Token::Indent);
        self.line(first);
        inside(self);
        self.layout().tokens.push(Token::Dedent);
    }

    /// `{ inside }`, which breaks when the group around it does.
    fn braces(&mut self, inside: impl FnOnce(&mut Self)) {
        self.text("{");
        self.indented(Break::Space, inside);
        self.line(Break::Space);
        self.text("}");
    }

    /// `count` items with commas between them, on one line or on a line each.
    fn list(
        &mut self,
        (open, close): (&str, &str),
        count: usize,
        mut item: impl FnMut(&mut Self, usize),
    ) {
        let (first, last) = match close {
            "}" => (Break::Space, Break::CommaOrSpace),
            ",)" => (Break::Tight, Break::Tight),
            _ => (Break::Tight, Break::CommaOrTight),
        };
        self.group(|out| {
            out.text(open);
            if count > 0 {
                out.indented(first, |out| {
                    for index in 0..count {
                        if index > 0 {
                            out.text(",");
                            out.line(Break::Space);
                        }
                        item(out, index);
                    }
                });
                out.line(last);
            }
            out.text(close);
        });
    }

    /// A tuple of `count` items.
    fn tuple(&mut self, count: usize, item: impl FnMut(&mut Self, usize)) {
        self.list(("(", if count == 1 { ",)" } else { ")" }), count, item);
    }
}
