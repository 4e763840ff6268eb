//! The kinds of token.
//!
//! For a token of unbounded length logos recognises only the start, and the lexer scans the rest:
//! comments nest, raw strings count their `#`s, and a number depends on what surrounds it.

use logos::Logos;

use crate::{BinaryOp, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// For an opening bracket, the index of the token that closes it, or else 0.
    pub closer: u32,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token("::")]
    PathSep,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("..=")]
    DotDotEq,
    #[token("...")]
    Ellipsis,
    #[token("->")]
    Arrow,
    #[token("=>")]
    FatArrow,
    #[token("=")]
    Assign,
    #[token("!")]
    Bang,
    #[token("~")]
    Tilde,
    #[token("@")]
    At,
    #[token("?")]
    Question,
    #[token("#")]
    Pound,
    #[token("+", |_| BinaryOp::Add)]
    #[token("-", |_| BinaryOp::Sub)]
    #[token("*", |_| BinaryOp::Mul)]
    #[token("/", |_| BinaryOp::Div)]
    #[token("%", |_| BinaryOp::Rem)]
    #[token("&", |_| BinaryOp::BitAnd)]
    #[token("|", |_| BinaryOp::BitOr)]
    #[token("^", |_| BinaryOp::BitXor)]
    #[token("<<", |_| BinaryOp::Shl)]
    #[token(">>", |_| BinaryOp::Shr)]
    #[token("==", |_| BinaryOp::Eq)]
    #[token("!=", |_| BinaryOp::Ne)]
    #[token("<", |_| BinaryOp::Lt)]
    #[token("<=", |_| BinaryOp::Le)]
    #[token(">", |_| BinaryOp::Gt)]
    #[token(">=", |_| BinaryOp::Ge)]
    #[token("&&", |_| BinaryOp::And)]
    #[token("||", |_| BinaryOp::Or)]
    Op(BinaryOp),
    #[token("+=", |_| BinaryOp::Add)]
    #[token("-=", |_| BinaryOp::Sub)]
    #[token("*=", |_| BinaryOp::Mul)]
    #[token("/=", |_| BinaryOp::Div)]
    #[token("%=", |_| BinaryOp::Rem)]
    #[token("&=", |_| BinaryOp::BitAnd)]
    #[token("|=", |_| BinaryOp::BitOr)]
    #[token("^=", |_| BinaryOp::BitXor)]
    #[token("<<=", |_| BinaryOp::Shl)]
    #[token(">>=", |_| BinaryOp::Shr)]
    OpAssign(BinaryOp),
    #[regex(r"[ \t\n\r\x0b\x0c\u{85}\u{200e}\u{200f}\u{2028}\u{2029}]")]
    Space,
    #[token("//")]
    LineComment,
    #[token("/*")]
    BlockComment,
    #[regex("[0-9]")]
    Number,
    #[token("\"")]
    Str,
    #[token("r\"")]
    #[token("r#\"")]
    #[token("r##")]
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
