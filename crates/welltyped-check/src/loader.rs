//! The way in for text.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Add;
use std::path::Path;
use std::sync::Arc;

use welltyped_core::{
    Dyn, Environment, HCons, HNil, Library, Limits, Prim, Rep, Scope, SomeRep, SomeTerm, Source,
    Term, Type, staging,
};
use welltyped_syntax::{MAX_SOURCE_BYTES, Span};

use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::elaborate::{Findings, LoadContext, elaborate};
use crate::expand::expand;
use crate::infer::{Input, infer};
use crate::resolved::{Expansions, Exports, SessionScope};

/// UTF-16 takes at most twice the bytes of UTF-8, and a mark.
const MAX_FILE_BYTES: usize = 2 * MAX_SOURCE_BYTES + 2;

/// A host that has never heard of splices should not hang while it loads text.
const SPLICE_FUEL: u64 = 10_000_000;

/// How many splices `expand` tries one by one, when replacing them all changes the meaning.
const MOST_RELOADS: usize = 32;

/// Checks text, and gives the typed term that it stands for. `G` lists the text's inputs.
///
/// ```
/// # use welltyped_check::{Diagnostic, Loader};
/// # use welltyped_core::{Library, hlist, host};
/// let library = Library::new().with_fn(host::function("half").pure(|x: f64| x / 2.0));
/// let loader = Loader::new().library(library).input::<f64>("price").input::<bool>("member");
///
/// let rule = loader.load::<f64>("if member { half(price) } else { price }")?;
/// assert_eq!(rule.eval(hlist![30.0, true])?, 15.0);
///
/// let rejected = loader.load::<f64>("price * member").unwrap_err();
/// assert_eq!(rejected.message(), "cannot multiply `f64` by `bool`");
/// # Ok::<(), Diagnostic>(())
/// ```
///
/// A loader is cheap to clone, and any number of threads can share one.
#[must_use]
pub struct Loader<G = HNil> {
    /// Holds the types of the inputs too.
    pub(crate) library: Arc<Library>,
    scope: Scope<G>,
    pub(crate) name: Arc<str>,
    limits: Limits,
    warnings: Warnings,
}

/// What becomes of the things that only a run can check.
#[derive(Clone, Default)]
struct Warnings {
    are_errors: bool,
    report: Option<Arc<dyn Fn(Diagnostic) + Send + Sync>>,
}

impl Warnings {
    /// Adds `new` to `found`, which has one for each place. In strict mode the first is an error.
    fn add(
        &self,
        new: impl IntoIterator<Item = Diagnostic>,
        found: &mut BTreeMap<Option<(u32, u32)>, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        for warning in new {
            found
                .entry(warning.span().map(|it| (it.start, it.end)))
                .or_insert(warning);
        }
        let first = found.values().next().filter(|_| self.are_errors);
        first.cloned().map_or(Ok(()), Err)
    }
}

impl Loader {
    /// A loader for text that has no inputs, and uses only what is built in.
    pub fn new() -> Self {
        Loader {
            library: Arc::default(),
            scope: Scope::EMPTY,
            name: "<text>".into(),
            limits: Limits::default().fuel(SPLICE_FUEL),
            warnings: Warnings::default(),
        }
    }
}

impl Default for Loader {
    fn default() -> Self {
        Self::new()
    }
}

impl<G> Loader<G> {
    /// Sets the host's types, functions and constants that text may name. The types of the
    /// inputs and of the requested result need not be among them.
    pub fn library(self, library: Library) -> Self {
        let (library, scope) = (Arc::new(library), self.scope.clone());
        Loader { library, ..self }.scope(scope)
    }

    /// Adds an input. A program takes its inputs in the order in which they were added.
    pub fn input<A: Type>(self, name: &str) -> Loader<G::Output>
    where
        G: Add<HCons<A, HNil>, Output: Environment>,
    {
        let earlier = self.scope.binders().map(|binder| &*binder.name);
        let scope = G::Output::scope().named(earlier.chain([name]));
        self.scope(scope)
    }

    /// Replaces the inputs by the variables of `scope`, which need not be known until run time.
    pub fn scope<H>(self, scope: Scope<H>) -> Loader<H> {
        let library = Arc::unwrap_or_clone(self.library);
        let library = (scope.binders()).fold(library, |all, binder| all.with_rep(&binder.rep));
        Loader {
            library: Arc::new(library),
            scope,
            name: self.name,
            limits: self.limits,
            warnings: self.warnings,
        }
    }

    /// Sets what each splice outside a quote may spend, since those run while the text is loaded.
    /// By default that is the default [`Limits`], with ten million units of fuel.
    pub fn limits(self, limits: Limits) -> Self {
        Loader { limits, ..self }
    }

    /// Whether to reject text with a warning. Text that loads in strict mode never ends in a `stage`
    /// fault, unless the host hands it code that does.
    pub fn strict(mut self, strict: bool) -> Self {
        self.warnings.are_errors = strict;
        self
    }

    /// Has `report` called with each warning about text that loads. A warning marks something about
    /// quoted code that only a run can check, such as whether two holes have the same type.
    pub fn on_warning(mut self, report: impl Fn(Diagnostic) + Send + Sync + 'static) -> Self {
        self.warnings.report = Some(Arc::new(report));
        self
    }

    /// The same loader, for text that is not the host's own.
    fn quiet(&self) -> Self {
        let mut loader = self.clone();
        loader.warnings.report = None;
        loader
    }

    /// The function `parse`, which loads closed text with this loader's library while a program
    /// runs. Text that is rejected gives failed code, whose reason has the [`Diagnostic`] as its source. A library needs it only to load a stored term
    /// that calls it.
    pub fn parser(&self) -> Prim<(String,), Dyn<HNil>> {
        // Its splices spend the budget of the run that calls it.
        let loader = self
            .quiet()
            .named("<parse>")
            .scope(Scope::EMPTY)
            .limits(Limits::default());
        staging::parser(move |text| match loader.load_any(text) {
            Ok(term) => Ok(Ok(term)),
            Err(error) => error
                .exhaustion()
                .map_or_else(|| Ok(Err((error.message().to_owned(), error))), Err),
        })
    }

    /// The type of a program, as text. Unlike a term's own, it has the environments of code, as in
    /// `Code<{x: i64}, i64>`. A huge type is cut short.
    pub fn type_of(&self, text: impl AsRef<[u8]>) -> Result<String, Diagnostic> {
        let source = decode(&self.name, text.as_ref())?;
        Ok(self.check_after(None, &source, None, None)?.1.result.show())
    }

    /// The text, with the code of each splice outside a quote in place of the splice. A splice
    /// stays if no text there means its code: if that holds a closure's value, say, or calls the
    /// built-in `run` where a variable has that name.
    pub fn expand(&self, text: impl AsRef<[u8]>) -> Result<String, Diagnostic> {
        let (source, mut texts) = (decode(&self.name, text.as_ref())?, Vec::new());
        let (term, _) = self.check_after(None, &source, None, Some(&mut texts))?;
        texts.sort_by_key(|(span, _)| span.start);
        texts.dedup_by_key(|(span, _)| span.start);
        // A term prints with names that capture nothing, and without what differs from load to load.
        let meaning_of =
            |term: &SomeTerm<G>| (term.to_string(), term.display().to_source().is_ok());
        let meaning = meaning_of(&term);
        let keeps_meaning = |texts: &[(Span, String)]| {
            let loaded = self
                .quiet()
                .strict(false)
                .load_any(replaced(source.text(), texts));
            loaded.is_ok_and(|it| meaning_of(&it) == meaning)
        };
        if !texts.is_empty() && !keeps_meaning(&texts) {
            let candidates = std::mem::take(&mut texts);
            for candidate in candidates.into_iter().take(MOST_RELOADS) {
                texts.push(candidate);
                if !keeps_meaning(&texts) {
                    texts.pop();
                }
            }
        }
        Ok(replaced(source.text(), &texts))
    }

    /// The same loader, whose errors and faults call the text `name` and not `<text>`.
    pub fn named(&self, name: &str) -> Self {
        Loader {
            name: name.into(),
            ..self.clone()
        }
    }

    /// Loads a program whose result is a `T`. The text is a string, or a file's bytes in UTF-8
    /// or UTF-16.
    pub fn load<T: Type>(&self, text: impl AsRef<[u8]>) -> Result<Term<G, T>, Diagnostic> {
        self.load_at(&Rep::of(), text)
    }

    /// [`Loader::load`], for a result type that need not be known until run time.
    pub fn load_at<T>(
        &self,
        rep: &Rep<T>,
        text: impl AsRef<[u8]>,
    ) -> Result<Term<G, T>, Diagnostic> {
        let term = self.check(text.as_ref(), Some(rep))?;
        let term = term.expect(rep).cloned();
        term.ok_or_else(|| Diagnostic::internal(Span::default()))
    }

    /// Loads a program at whatever type it has.
    pub fn load_any(&self, text: impl AsRef<[u8]>) -> Result<SomeTerm<G>, Diagnostic> {
        self.check(text.as_ref(), None)
    }

    /// Loads a file whose result is a `T`. Errors and faults call it by its path.
    pub fn load_file<T: Type>(&self, path: impl AsRef<Path>) -> Result<Term<G, T>, Diagnostic> {
        let (name, bytes) = read(path.as_ref())?;
        self.named(&name).load(bytes)
    }

    /// Loads a file at whatever type it has.
    pub fn load_any_file(&self, path: impl AsRef<Path>) -> Result<SomeTerm<G>, Diagnostic> {
        let (name, bytes) = read(path.as_ref())?;
        self.named(&name).load_any(bytes)
    }

    fn check(&self, bytes: &[u8], wanted: Option<&SomeRep>) -> Result<SomeTerm<G>, Diagnostic> {
        let source = decode(&self.name, bytes)?;
        Ok(self.check_after(None, &source, wanted, None)?.0)
    }

    /// With `earlier`, the source is an entry of a session, whose definitions are the inputs.
    pub(crate) fn check_after(
        &self,
        earlier: Option<SessionScope<'_>>,
        source: &Source,
        wanted: Option<&SomeRep>,
        expanded: Option<&mut Vec<(Span, String)>>,
    ) -> Result<(SomeTerm<G>, Exports), Diagnostic> {
        let check = || -> Result<_, Diagnostic> {
            let parsed = welltyped_syntax::parse(source.text()).map_err(Diagnostic::from_syntax)?;
            let input = Input {
                parsed: &parsed,
                library: &self.library,
                variables: &Vec::from_iter(self.scope.binders()),
                wanted,
                earlier,
                make_parser: &|| self.parser().into(),
            };
            let (mut expansions, mut warnings) = (Expansions::new(), BTreeMap::new());
            loop {
                let (mut program, mut types) = infer(&input, &expansions)?;
                // A later round no longer sees the text of the splices that have run.
                self.warnings
                    .add(program.warnings.drain(..), &mut warnings)?;
                let context = LoadContext {
                    source,
                    limits: &self.limits,
                    expansions: &expansions,
                };
                if program.staging.top_level.is_empty() {
                    let mut findings = Findings {
                        texts: expanded.is_some().then(Vec::new),
                        warnings: Vec::new(),
                    };
                    let term =
                        elaborate(&program, &mut types, context, &self.scope, &mut findings)?;
                    self.warnings.add(findings.warnings, &mut warnings)?;
                    if let Some(texts) = expanded {
                        *texts = findings.texts.unwrap_or_default();
                    }
                    if let Some(report) = &self.warnings.report {
                        warnings
                            .into_values()
                            .for_each(|it| report(it.into_warning().within(source)));
                    }
                    return Ok((term, program.exports));
                }
                let done = expand(program, types, context)?;
                expansions.extend(done);
            }
        };
        check().map_err(|diagnostic| diagnostic.within(source))
    }
}

impl<G> Clone for Loader<G> {
    fn clone(&self) -> Self {
        Loader {
            library: self.library.clone(),
            scope: self.scope.clone(),
            name: self.name.clone(),
            limits: self.limits.clone(),
            warnings: self.warnings.clone(),
        }
    }
}

impl<G> fmt::Debug for Loader<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs: Vec<_> = self.scope.binders().map(|it| (&it.name, &it.rep)).collect();
        f.debug_struct("Loader")
            .field("name", &self.name)
            .field("inputs", &inputs)
            .field("library", &self.library)
            .finish()
    }
}

/// `source`, with each of `texts`, which are in order, in place of its span.
fn replaced(source: &str, texts: &[(Span, String)]) -> String {
    let (mut result, mut copied) = (String::new(), 0);
    for (span, text) in texts {
        result.extend([&source[copied..span.range().start], text]);
        copied = span.range().end;
    }
    result + &source[copied..]
}

/// Stops just past the limit, so that an endless file ends too.
fn read(path: &Path) -> Result<(String, Vec<u8>), Diagnostic> {
    let (name, mut bytes) = (path.display().to_string(), Vec::new());
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| Diagnostic::unreadable(&name, cause))?;
    Ok((name, bytes))
}

pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Source, Diagnostic> {
    let too_long = || {
        let message = format!("{name} is longer than {} MiB", MAX_SOURCE_BYTES >> 20);
        Diagnostic::unplaced(DiagnosticKind::Limit, message)
    };
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_long());
    }
    match welltyped_syntax::decode(bytes) {
        Ok(text) if text.len() > MAX_SOURCE_BYTES => Err(too_long()),
        Ok(text) => Ok(Source::new(name, text)),
        Err(error) => {
            let (start, shown) = (error.read.len() as u32, error.read + "\u{fffd}");
            let end = shown.len() as u32;
            let diagnostic =
                Diagnostic::new(DiagnosticKind::Syntax, Span { start, end }, error.message);
            Err(diagnostic.within(&Source::new(name, shown)))
        }
    }
}
