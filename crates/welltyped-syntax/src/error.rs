//! Why a source was rejected.

use std::fmt;

use crate::{MAX_NESTING, Span};

/// Boxed, because every frame of the parser's recursion holds several.
pub(crate) type Result<T> = std::result::Result<T, Box<Error>>;

/// The first mistake in a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// Whether the source is malformed or too large.
    pub kind: ErrorKind,
    /// What is wrong.
    pub message: String,
    /// Where it is wrong. The span is empty at the end of the input.
    pub span: Span,
    /// A second place that bears on the mistake.
    pub label: Option<Label>,
    /// What to write instead.
    pub help: Option<String>,
    /// The input merely ended too early, so a prompt should ask for another line.
    pub incomplete: bool,
}

/// The kind of an [`Error`]. It prints as `syntax` or `limit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    /// The source is not in the grammar.
    Syntax,
    /// The source is past a stated size.
    Limit,
}

/// A remark on a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The remark.
    pub message: String,
}

impl Error {
    pub(crate) fn syntax(span: Span, message: impl Into<String>) -> Box<Self> {
        Box::new(Self {
            kind: ErrorKind::Syntax,
            message: message.into(),
            span,
            label: None,
            help: None,
            incomplete: false,
        })
    }

    pub(crate) fn limit(span: Span, message: impl Into<String>) -> Box<Self> {
        let mut error = Self::syntax(span, message);
        error.kind = ErrorKind::Limit;
        error
    }

    pub(crate) fn too_deep(span: Span) -> Box<Self> {
        Self::limit(
            span,
            format!("the source nests more than {MAX_NESTING} levels deep"),
        )
        .with_help("name the inner parts with `let`")
    }

    pub(crate) fn with_help(mut self: Box<Self>, help: impl Into<String>) -> Box<Self> {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn with_label(mut self: Box<Self>, span: Span, message: &str) -> Box<Self> {
        self.label = Some(Label {
            span,
            message: message.into(),
        });
        self
    }

    pub(crate) fn ended_early(mut self: Box<Self>, incomplete: bool) -> Box<Self> {
        self.incomplete = incomplete;
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::Limit => "limit",
        })
    }
}

/// Source text in backticks, cut short if it would swamp a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
