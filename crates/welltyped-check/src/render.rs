//! A diagnostic as text, with the source line under it.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::Diagnostic;

pub(crate) fn render(diagnostic: &Diagnostic, renderer: Renderer) -> String {
    let title = Level::ERROR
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
