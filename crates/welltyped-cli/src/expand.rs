//! A loaded program as text that loads again.

use welltyped::{HNil, Limits, Loader, SomeTerm};

use crate::failure::Failure;

/// A term does not keep the environments in its types of code, so a program that still handles code
/// may not survive printing. It is then shown as it was written, with its top-level splices done.
pub fn source_of(written: &SomeTerm<HNil>, optimise: bool) -> Result<String, Failure> {
    let term = if optimise {
        written.optimise()
    } else {
        written.clone()
    };
    let loader = Loader::new().limits(Limits::default());
    let has_code = term.open(|term| {
        term.fold(|part, inner: &[bool]| part.rep().is_code() || inner.contains(&true))
    });
    let printed = term.display().to_source();
    let survives =
        |text: &String| !has_code || loader.load_any(text).is_ok_and(|loaded| loaded == term);
    let source = written.open(|term| Some(term.location()?.source()?.0.clone()));
    match source.filter(|_| !printed.as_ref().is_ok_and(survives)) {
        Some(source) => Ok(loader
            .named(source.name())
            .expand(source.text())?
            .trim_end()
            .to_owned()),
        None => Ok(printed?),
    }
}
