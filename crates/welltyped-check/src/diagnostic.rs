//! Why text was rejected, or a run stopped.

use std::error::Error;
use std::fmt;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use welltyped_core::{Fault, FaultKind, Location, SomeValue, Source};
use welltyped_syntax::{self as syntax, Span};

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;

/// What sort of mistake a [`Diagnostic`] reports. It prints as its name in messages, such as `type`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The text is not in the grammar, or the bytes are not text.
    Syntax,
    /// A name is not in scope, or is declared twice.
    Scope,
    /// The types do not agree.
    Type,
    /// A pattern can miss a value, or is malformed.
    Pattern,
    /// Something is used at the wrong stage.
    Stage,
    /// The text is past a stated size.
    Limit,
    /// The file cannot be read.
    Io,
    /// The program was loaded, and faulted while it ran.
    Fault(FaultKind),
}

impl fmt::Display for DiagnosticKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::Scope => "scope",
            Self::Type => "type",
            Self::Pattern => "pattern",
            Self::Stage => "stage",
            Self::Limit => "limit",
            Self::Io => "io",
            Self::Fault(kind) => return kind.fmt(f),
        })
    }
}

/// An error that points into the source. `Display` and `Debug` both print it as rustc would:
///
/// ```text
/// error[scope]: cannot find `widht` in this scope
///  --> area.wt:1:16
///   |
/// 1 | let width = 1; widht + 1
///   |                ^^^^^
///   |
///   = help: did you mean `width`?
/// ```
///
/// A [`Fault`] converts to one, so `?` takes both, and a fault then shows its line too.
#[derive(Clone)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: DiagnosticKind,
    message: String,
    /// The checker gives a span, which the loader turns into the location.
    span: Option<Span>,
    location: Option<Location>,
    remarks: Vec<(Span, String)>,
    note: Option<String>,
    help: Option<String>,
    cause: Option<Cause>,
    incomplete: bool,
    is_warning: bool,
}

#[derive(Clone)]
enum Cause {
    Io(Arc<std::io::Error>),
    Fault(Fault),
}

impl Diagnostic {
    /// What sort of mistake it is.
    pub fn kind(&self) -> DiagnosticKind {
        self.0.kind
    }

    /// What is wrong, without the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong: the file, the line and column, and the bytes of the text.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// What to write instead, if there is a likely fix.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Whether the text merely ended too early, so that a prompt should ask for another line.
    pub fn is_incomplete(&self) -> bool {
        self.0.incomplete
    }

    /// The same report as `Display` gives, with a terminal's colour codes.
    pub fn to_coloured_string(&self) -> String {
        render(self, Renderer::styled())
    }

    /// The fault, if this is a run that has used up a resource.
    pub(crate) fn exhaustion(&self) -> Option<Fault> {
        use FaultKind::{Cancelled, Depth, Fuel, Memory};
        match &self.0.cause {
            Some(Cause::Fault(fault))
                if matches!(fault.kind(), Fuel | Depth | Memory | Cancelled) =>
            {
                Some(fault.clone())
            }
            _ => None,
        }
    }

    pub(crate) fn unplaced(kind: DiagnosticKind, message: impl Into<String>) -> Self {
        Diagnostic(Box::new(Details {
            kind,
            message: message.into(),
            span: None,
            location: None,
            remarks: Vec::new(),
            note: None,
            help: None,
            cause: None,
            incomplete: false,
            is_warning: false,
        }))
    }

    pub(crate) fn new(kind: DiagnosticKind, span: Span, message: impl Into<String>) -> Self {
        let mut diagnostic = Self::unplaced(kind, message);
        diagnostic.0.span = Some(span);
        diagnostic
    }

    pub(crate) fn scope(span: Span, message: impl Into<String>) -> Self {
        Self::new(DiagnosticKind::Scope, span, message)
    }

    pub(crate) fn type_(span: Span, message: impl Into<String>) -> Self {
        Self::new(DiagnosticKind::Type, span, message)
    }

    pub(crate) fn pattern(span: Span, message: impl Into<String>) -> Self {
        Self::new(DiagnosticKind::Pattern, span, message)
    }

    pub(crate) fn stage(span: Span, message: impl Into<String>) -> Self {
        Self::new(DiagnosticKind::Stage, span, message)
    }

    /// A constructor of the core refused what inference accepted.
    pub(crate) fn internal(span: Span) -> Self {
        Self::type_(span, "this does not have the type that was inferred for it")
            .with_note("this is a defect in welltyped; declaring the types here may avoid it")
    }

    pub(crate) fn unreadable(name: &str, cause: std::io::Error) -> Self {
        let message = format!("cannot read {name}: {cause}");
        let mut diagnostic = Self::unplaced(DiagnosticKind::Io, message);
        diagnostic.0.cause = Some(Cause::Io(Arc::new(cause)));
        diagnostic
    }

    pub(crate) fn from_syntax(error: syntax::Error) -> Self {
        let kind = match error.kind {
            syntax::ErrorKind::Syntax => DiagnosticKind::Syntax,
            syntax::ErrorKind::Limit => DiagnosticKind::Limit,
        };
        let mut diagnostic = Self::new(kind, error.span, error.message).suggesting(error.help);
        let remark = error.label.map(|label| (label.span, label.message));
        diagnostic.0.remarks.extend(remark);
        diagnostic.0.incomplete = error.incomplete;
        diagnostic
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        self.suggesting(Some(help.into()))
    }

    /// Replaces the help, if there is a suggestion.
    pub(crate) fn suggesting(mut self, help: Option<String>) -> Self {
        self.0.help = help.or(self.0.help.take());
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.note = Some(note.into());
        self
    }

    /// Shows the code that a splice gave, in an error about that code.
    pub(crate) fn with_spliced(self, code: &SomeValue) -> Self {
        const LONG: usize = 2000;
        let mut text = format!("{code:?}");
        if text.len() > LONG {
            text.truncate(text.floor_char_boundary(LONG));
            text.push('…');
        }
        self.with_note(format!("the splice gave `{text}`"))
    }

    /// Points at a second place that bears on the mistake.
    pub(crate) fn with_remark(mut self, span: Span, remark: impl Into<String>) -> Self {
        // What an earlier entry of a session defined has no place in this text.
        if span != Span::default() {
            self.0.remarks.push((span, remark.into()));
        }
        self
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.0.span
    }

    pub(crate) fn within(mut self, source: &Source) -> Self {
        if let Some(span) = self.0.span.take() {
            self.0.location = Some(Location::new(source, span.range()));
        }
        self
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        let mut diagnostic = Self::unplaced(DiagnosticKind::Fault(fault.kind()), fault.message());
        diagnostic.0.location = fault.location().cloned();
        diagnostic.0.cause = Some(Cause::Fault(fault));
        diagnostic
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(self, Renderer::plain()))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The source is the system's error for a file that cannot be read, or a host function's own.
impl Error for Diagnostic {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match self.0.cause.as_ref()? {
            Cause::Io(error) => Some(&**error),
            Cause::Fault(fault) => fault.source(),
        }
    }
}

/// A name in backticks, cut short if it would swamp a message.
pub(crate) fn quoted(name: &str) -> String {
    match name.char_indices().nth(80) {
        Some((end, _)) => format!("`{}…`", &name[..end]),
        None => format!("`{name}`"),
    }
}

/// `1 argument`, `2 arguments`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The diagnostic as text, with the source line under it.
fn render(diagnostic: &Diagnostic, renderer: Renderer) -> String {
    let level = match diagnostic.0.is_warning {
        true => Level::WARNING,
        false => Level::ERROR,
    };
    let title = level
        .primary_title(diagnostic.message())
        .id(diagnostic.kind().to_string());
    let mut group = Group::with_title(title);
    if let Some(location) = diagnostic.location() {
        group = match location.source() {
            Some((source, span)) => {
                let remarks = diagnostic.0.remarks.iter();
                let snippet = Snippet::source(source.text())
                    .path(source.name())
                    .annotation(AnnotationKind::Primary.span(span))
                    .annotations(remarks.map(|(span, remark)| {
                        AnnotationKind::Context.span(span.range()).label(remark)
                    }));
                group.element(snippet)
            }
            None => {
                let (line, column) = location.line_and_column();
                group.element(Origin::path(location.file()).line(line).char_column(column))
            }
        };
    }
    let note = diagnostic.0.note.as_deref();
    let group = group
        .elements(note.map(|note| Level::NOTE.message(note)))
        .elements(diagnostic.help().map(|help| Level::HELP.message(help)));
    renderer.render(&[group])
}
