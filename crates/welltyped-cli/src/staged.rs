//! Showing a program that has code, of whose environments its text can tell more than its term.

use welltyped::{HNil, Limits, Loader, SomeTerm, Source};

use crate::failure::Failure;

fn has_code(term: &SomeTerm<HNil>) -> bool {
    term.open(|term| {
        term.fold(|part, inner: &[bool]| part.rep().is_code() || inner.contains(&true))
    })
}

/// The text that `term` was loaded from, and a loader for it.
fn origin(term: &SomeTerm<HNil>) -> Option<(Source, Loader)> {
    let source = term.open(|term| Some(term.location()?.source()?.0.clone()))?;
    let loader = Loader::new().limits(Limits::default()).named(source.name());
    Some((source, loader))
}

pub fn type_of(term: &SomeTerm<HNil>) -> Result<String, Failure> {
    Ok(match origin(term).filter(|_| has_code(term)) {
        Some((source, loader)) => loader.type_of(source.text())?,
        // Sharing can make a type far longer than its program.
        None => format!("{:.65535}", term.rep()),
    })
}

/// The program as text that loads again. If printing its term gives none, that is the text as it was
/// written, with its top-level splices done.
pub fn source_of(written: &SomeTerm<HNil>, optimise: bool) -> Result<String, Failure> {
    let term = if optimise {
        written.optimise()
    } else {
        written.clone()
    };
    let printed = term.display().to_source();
    let survives = |text: &String| {
        !has_code(&term)
            || Loader::new()
                .load_any(text)
                // Equality leaves out the environments of code, which printing shows.
                .is_ok_and(|loaded| loaded == term && loaded.to_string() == *text)
    };
    match origin(written).filter(|_| !printed.as_ref().is_ok_and(survives)) {
        Some((source, loader)) => Ok(loader.expand(source.text())?.trim_end().to_owned()),
        None => Ok(printed?),
    }
}
