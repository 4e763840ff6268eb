//! The grammar that welltyped's text and macros share.
//!
//! [`parse`] turns source text into a [`Tree`], which knows nothing of scopes or types. Its nodes
//! live in arenas and refer to each other by id, so a tree of any depth is dropped, cloned and
//! printed without recursion. A chain of operators or `else if`s is as deep as it is long, so a
//! client that recurses over a tree must guard its own stack.
//!
//! ```
//! use welltyped_syntax::{BinaryOp, ExprKind, parse};
//!
//! let program = parse("let x = 20; x + 22")?;
//! let ExprKind::Block(block) = &program.tree[program.root].kind else { unreachable!() };
//! let sum = &program.tree[block.result.unwrap()];
//! assert!(matches!(sum.kind, ExprKind::Binary { op: BinaryOp::Add, .. }));
//! assert_eq!(sum.span.range(), 12..18);
//! # Ok::<(), welltyped_syntax::Error>(())
//! ```

#![forbid(unsafe_code)]

mod builtin;
pub mod coverage;
mod decode;
mod error;
mod formers;
mod lexer;
mod parser;
mod span;
mod tree;

pub use builtin::{CODE_FUNCTIONS, CodeFunction, code_function};
pub use decode::{DecodeError, decode};
pub use error::{Error, ErrorKind, Label};
pub use formers::{Contents, Former, FormerDescription, Variant, variants};
pub use lexer::{is_keyword, is_word};
pub use parser::{OpenTerm, Options, Parsed, parse, parse_type};
pub use span::{Position, Span};
pub use tree::*;

/// The longest source that is parsed, in bytes of UTF-8.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// How deep brackets and prefix forms (`-x`, `|x| …`, `a = …`) may nest. Chains of binary
/// operators, method calls, statements and `else if`s do not count.
pub const MAX_NESTING: usize = 10_000;

/// Runs one level of a recursion, on a fresh stack segment if this one is nearly used up.
fn with_stack<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
