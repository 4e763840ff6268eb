//! Where a term was written.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A text that terms were loaded from. Terms keep it, so that a fault can show its line.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Source(Arc<(String, String)>);

impl Source {
    /// A text, and the name that messages call it by.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Source(Arc::new((name.into(), text.into())))
    }

    /// The name that messages call it by.
    pub fn name(&self) -> &str {
        &self.0.0
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.0.1
    }
}

/// A position in a [`Source`] or in a Rust file. It prints as `FILE:LINE:COLUMN`.
#[derive(Clone)]
pub struct Location(Origin);

#[derive(Clone)]
enum Origin {
    Text(Source, u32, u32),
    Rust(&'static std::panic::Location<'static>),
}

impl Location {
    /// The bytes `span` of `source`, cut to whole characters within it.
    pub fn new(source: &Source, span: Range<usize>) -> Self {
        let cut = |offset: usize| {
            source
                .text()
                .floor_char_boundary(offset.min(u32::MAX as usize)) as u32
        };
        Location(Origin::Text(
            source.clone(),
            cut(span.start),
            cut(span.end.max(span.start)),
        ))
    }

    /// The place in the Rust source that calls this.
    #[track_caller]
    pub fn caller() -> Self {
        Location(Origin::Rust(std::panic::Location::caller()))
    }

    /// The text and the bytes of it, unless this is in a Rust file.
    pub fn source(&self) -> Option<(&Source, Range<usize>)> {
        match &self.0 {
            Origin::Text(source, start, end) => Some((source, *start as usize..*end as usize)),
            Origin::Rust(_) => None,
        }
    }

    /// Equal for a location and its clones, and for no other place.
    pub(crate) fn id(&self) -> (usize, u32, u32) {
        match &self.0 {
            Origin::Text(source, start, end) => (Arc::as_ptr(&source.0).addr(), *start, *end),
            Origin::Rust(caller) => (std::ptr::from_ref(*caller).addr(), 0, 0),
        }
    }

    /// The name of the text or file.
    pub fn file(&self) -> &str {
        match &self.0 {
            Origin::Text(source, ..) => source.name(),
            Origin::Rust(caller) => caller.file(),
        }
    }

    /// The line and the column, both from one. Columns count characters.
    pub fn line_and_column(&self) -> (usize, usize) {
        match &self.0 {
            Origin::Text(source, start, _) => {
                let before = source.text()[..*start as usize].trim_start_matches('\u{feff}');
                let line = before.rsplit('\n').next().unwrap_or_default();
                (before.matches('\n').count() + 1, line.chars().count() + 1)
            }
            Origin::Rust(caller) => (caller.line() as usize, caller.column() as usize),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_and_column();
        write!(f, "{}:{line}:{column}", self.file())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
