//! Tokens to the surface tree: recursive descent, with precedence climbing for operators.
//!
//! Whatever repeats (operators of one level, postfix forms, statements, `else if`) is a loop.
//! Whatever nests goes through [`Parser::nested`], which counts the depth and guards the stack.
//! Nothing is parsed twice, so time is linear. Parsing stops at the first error.

mod atom;
mod block;
mod control;
mod cursor;
mod destructure;
mod expr;
mod pattern;
mod quote;
mod types;

use crate::error::{Error, Result};
use crate::lexer::{Kind, Token, Tokens, tokenize};
use crate::{Arm, ExprId, Scope, Span, Tree, TypeId};

/// A tree, and the node or nodes at its top.
#[derive(Clone, Debug)]
pub struct Parsed<Root = ExprId> {
    /// All the nodes.
    pub tree: Tree,
    /// What the source as a whole is. A program is an [`ExprKind::Block`](crate::ExprKind::Block).
    pub root: Root,
}

/// A program that may declare the variables it is open in: `[x: i64, ..G] => x + 1`.
#[derive(Clone, Debug)]
pub struct OpenTerm {
    /// The header, if there is one.
    pub scope: Option<Scope>,
    /// A block.
    pub body: ExprId,
}

/// Parses a program written as text.
pub fn parse(source: &str) -> std::result::Result<Parsed, Error> {
    Options::TEXT.parse(source)
}

/// Parses a lone type written as text.
pub fn parse_type(source: &str) -> std::result::Result<Parsed<TypeId>, Error> {
    Options::TEXT.parse_type(source)
}

/// Which dialect to parse. Its methods are the entry points.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Accept `#N`, with `N` a decimal index, as an expression and as a type.
    pub antiquotes: bool,
}

impl Options {
    /// Text that is checked on load.
    pub const TEXT: Self = Self { antiquotes: false };
    /// A macro's tokens, printed with `#N` in place of each piece of Rust.
    pub const MACRO: Self = Self { antiquotes: true };

    /// Parses a program: the contents of a block.
    pub fn parse(self, source: &str) -> std::result::Result<Parsed, Error> {
        self.run(source, Parser::program)
    }

    /// Parses a program after an optional header: `[x: i64] =>`, `[x: i64, ..G] =>` or `[x: i64, ..] =>`.
    pub fn parse_open(self, source: &str) -> std::result::Result<Parsed<OpenTerm>, Error> {
        self.run(source, |parser| {
            Ok(OpenTerm {
                scope: parser.header()?,
                body: parser.program()?,
            })
        })
    }

    /// Parses a lone type.
    pub fn parse_type(self, source: &str) -> std::result::Result<Parsed<TypeId>, Error> {
        self.run(source, Parser::ty)
    }

    /// Parses the arms of a `match`, without the braces around them.
    pub fn parse_arms(self, source: &str) -> std::result::Result<Parsed<Vec<Arm>>, Error> {
        self.run(source, |parser| parser.arms(Kind::End))
    }

    fn run<'s, Root>(
        self,
        source: &'s str,
        rule: impl FnOnce(&mut Parser<'s>) -> Result<Root>,
    ) -> std::result::Result<Parsed<Root>, Error> {
        let Tokens { tokens, unclosed } = tokenize(source).map_err(|error| *error)?;
        let mut parser = Parser {
            source,
            options: self,
            tokens,
            next: 0,
            previous: Span::default(),
            depth: 0,
            pattern_quotes: 0,
            tree: Tree::default(),
        };
        let outcome = crate::with_stack(|| rule(&mut parser)).and_then(|root| {
            parser
                .expect(Kind::End, "the end of the input")
                .map(|_| root)
        });
        match (outcome, unclosed) {
            (Ok(root), None) => Ok(Parsed {
                tree: parser.tree,
                root,
            }),
            (Err(error), None) => Err(*error),
            (Err(error), Some(unclosed)) if !error.incomplete => {
                Err(*unclosed.with_label(error.span, &error.message))
            }
            (_, Some(unclosed)) => Err(*unclosed.ended_early(true)),
        }
    }
}

struct Parser<'s> {
    source: &'s str,
    options: Options,
    tokens: Vec<Token>,
    /// The index of the next token.
    next: usize,
    /// The text of the token last taken.
    previous: Span,
    depth: usize,
    /// How many quotes of a code pattern are open here; 0 outside such a pattern.
    pattern_quotes: usize,
    tree: Tree,
}

/// Whether `Name {` starts a struct literal here. In the head of an `if`, `while`, `for` or
/// `match` it does not, because the brace opens the body.
#[derive(Clone, Copy, PartialEq)]
enum Structs {
    Allowed,
    /// The head of an `if`, `while` or `for`.
    Forbidden,
    /// The head of a `match`.
    BeforeArms,
}
