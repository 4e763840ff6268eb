//! The kinds of token.
//!
//! For a token of unbounded length [`Kind::at_start`] recognises only the start, and the lexer
//! scans the rest: comments nest, raw strings count their `#`s, and a number depends on what
//! surrounds it.

use crate::{BinaryOp, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// For an opening bracket, the index of the token that closes it, or else 0.
    pub closer: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Colon,
    PathSep,
    Dot,
    DotDot,
    DotDotEq,
    Ellipsis,
    Arrow,
    FatArrow,
    Assign,
    Bang,
    Tilde,
    At,
    Question,
    Pound,
    Op(BinaryOp),
    OpAssign(BinaryOp),
    Space,
    LineComment,
    BlockComment,
    Number,
    Str,
    RawStr,
    // Words are scanned by Unicode's rules, and then sorted by `Kind::of_word`.
    Ident,
    Underscore,
    As,
    Const,
    Dyn,
    Else,
    False,
    Fn,
    For,
    If,
    Impl,
    In,
    Let,
    Match,
    Move,
    Mut,
    True,
    While,
    /// A keyword of Rust for something that this language lacks.
    Absent,
    End,
}

impl Kind {
    /// The longest token that starts `text`, with its length in bytes. Words are not among them.
    pub fn at_start(text: &str) -> Option<(Self, usize)> {
        use BinaryOp::*;
        let bytes = text.as_bytes();
        let operator = |op, length| match bytes.get(length) {
            Some(b'=') => (Self::OpAssign(op), length + 1),
            _ => (Self::Op(op), length),
        };
        Some(match bytes {
            [b'(', ..] => (Self::OpenParen, 1),
            [b')', ..] => (Self::CloseParen, 1),
            [b'[', ..] => (Self::OpenBracket, 1),
            [b']', ..] => (Self::CloseBracket, 1),
            [b'{', ..] => (Self::OpenBrace, 1),
            [b'}', ..] => (Self::CloseBrace, 1),
            [b',', ..] => (Self::Comma, 1),
            [b';', ..] => (Self::Semicolon, 1),
            [b':', b':', ..] => (Self::PathSep, 2),
            [b':', ..] => (Self::Colon, 1),
            [b'.', b'.', b'=', ..] => (Self::DotDotEq, 3),
            [b'.', b'.', b'.', ..] => (Self::Ellipsis, 3),
            [b'.', b'.', ..] => (Self::DotDot, 2),
            [b'.', ..] => (Self::Dot, 1),
            [b'-', b'>', ..] => (Self::Arrow, 2),
            [b'=', b'>', ..] => (Self::FatArrow, 2),
            [b'=', b'=', ..] => (Self::Op(Eq), 2),
            [b'=', ..] => (Self::Assign, 1),
            [b'!', b'=', ..] => (Self::Op(Ne), 2),
            [b'!', ..] => (Self::Bang, 1),
            [b'~', ..] => (Self::Tilde, 1),
            [b'@', ..] => (Self::At, 1),
            [b'?', ..] => (Self::Question, 1),
            [b'#', ..] => (Self::Pound, 1),
            [b'/', b'/', ..] => (Self::LineComment, 2),
            [b'/', b'*', ..] => (Self::BlockComment, 2),
            [b'&', b'&', ..] => (Self::Op(And), 2),
            [b'|', b'|', ..] => (Self::Op(Or), 2),
            [b'<', b'=', ..] => (Self::Op(Le), 2),
            [b'>', b'=', ..] => (Self::Op(Ge), 2),
            [b'+', ..] => operator(Add, 1),
            [b'-', ..] => operator(Sub, 1),
            [b'*', ..] => operator(Mul, 1),
            [b'/', ..] => operator(Div, 1),
            [b'%', ..] => operator(Rem, 1),
            [b'&', ..] => operator(BitAnd, 1),
            [b'|', ..] => operator(BitOr, 1),
            [b'^', ..] => operator(BitXor, 1),
            [b'<', b'<', ..] => operator(Shl, 2),
            [b'>', b'>', ..] => operator(Shr, 2),
            [b'<', ..] => (Self::Op(Lt), 1),
            [b'>', ..] => (Self::Op(Gt), 1),
            [b'0'..=b'9', ..] => (Self::Number, 1),
            [b'"', ..] => (Self::Str, 1),
            [b'r', b'"', ..] | [b'r', b'#', b'"' | b'#', ..] => (Self::RawStr, 1),
            _ => {
                let space = text.chars().next().filter(|&first| is_space(first))?;
                (Self::Space, space.len_utf8())
            }
        })
    }

    pub fn of_word(word: &str) -> Self {
        match word {
            "_" => Self::Underscore,
            "as" => Self::As,
            "const" => Self::Const,
            "dyn" => Self::Dyn,
            "else" => Self::Else,
            "false" => Self::False,
            "fn" => Self::Fn,
            "for" => Self::For,
            "if" => Self::If,
            "impl" => Self::Impl,
            "in" => Self::In,
            "let" => Self::Let,
            "match" => Self::Match,
            "move" => Self::Move,
            "mut" => Self::Mut,
            "true" => Self::True,
            "while" => Self::While,
            _ if super::absent_keyword(word).is_some() => Self::Absent,
            _ => Self::Ident,
        }
    }

    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Self> {
        match self {
            Self::OpenParen => Some(Self::CloseParen),
            Self::OpenBracket => Some(Self::CloseBracket),
            Self::OpenBrace => Some(Self::CloseBrace),
            _ => None,
        }
    }

    /// How a closing bracket is written.
    pub fn closing_symbol(self) -> Option<char> {
        match self {
            Self::CloseParen => Some(')'),
            Self::CloseBracket => Some(']'),
            Self::CloseBrace => Some('}'),
            _ => None,
        }
    }
}

/// Rust's white space, which is Unicode's `Pattern_White_Space`.
fn is_space(character: char) -> bool {
    matches!(
        character,
        ' ' | '\t'..='\r' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}'
    )
}
