//! Text that arrives piece by piece, as at a prompt or in a notebook.

mod definition;
mod entry;
mod link;

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use welltyped_core::{
    Backend, Binders, Evaluator, HNil, Library, Limits, Scope, ScopedTerm, Shape, SomeProgram,
    SomeTerm, SomeValue, Source, Type,
};
use welltyped_syntax::Span;

use crate::diagnostic::Diagnostic;
use crate::loader::{Loader, decode};
use crate::resolved::{Declaration, Exports, SessionScope};
use crate::types::DetachedType;
use definition::Unlinked;

pub use crate::resolved::DefinitionKind;
pub use definition::Definition;
pub use entry::{Entry, Reply};

/// Runs one entry after another, each in the scope of what the earlier ones defined.
///
/// ```
/// # use welltyped_check::{Diagnostic, Loader, session::Session};
/// let mut session = Session::new(Loader::new());
/// session.define("rate", 3);
/// session.run("fn cost(n: i64) -> i64 { n * n }")?;
/// session.run("let mut total = cost(rate);")?;
///
/// assert!(session.run("total += 1; total / 0").is_err());
/// assert_eq!(format!("{:?}", session.run("total")?.value()), "9");
/// # Ok::<(), Diagnostic>(())
/// ```
///
/// An entry is a program, whose last `;` may be left out. It runs once. If it is rejected or
/// faults, it defines nothing and assigns nothing, but what it did to cells and through host
/// functions stays done. A new definition shadows an old one, which the functions that were defined
/// before go on using. Types are settled at the end of each entry.
///
/// A clone starts with the same definitions, and shares only their cells.
#[derive(Clone)]
pub struct Session {
    loader: Loader,
    backend: Backend,
    limits: Limits,
    /// Those that are not shadowed, oldest first.
    definitions: Vec<Arc<Definition>>,
}

impl Session {
    /// A session without definitions, which has the library of `loader` and runs on the evaluator.
    pub fn new(loader: Loader) -> Self {
        Session {
            loader,
            backend: Evaluator.into(),
            limits: Limits::default(),
            definitions: Vec::new(),
        }
    }

    /// Sets what runs the later entries, and the `fn` items that they use. A closure stays as it
    /// was compiled.
    pub fn set_backend(&mut self, backend: impl Into<Backend>) {
        self.backend = backend.into();
    }

    /// Sets what each later entry may spend, and each of its splices outside a quote.
    pub fn set_limits(&mut self, limits: Limits) {
        self.loader = self.loader.clone().limits(limits.clone());
        self.limits = limits;
    }

    /// Sets what errors and faults call the later entries.
    pub fn set_name(&mut self, name: &str) {
        self.loader = self.loader.named(name);
    }

    /// Defines a variable, as `let name = value;` would.
    pub fn define<T: Type>(&mut self, name: &str, value: T) {
        let value = SomeValue::new(value);
        let declaration = Declaration {
            name: name.into(),
            kind: DefinitionKind::Let,
            ty: DetachedType::of_rep(value.rep()),
            item_number: None,
        };
        self.add(&[Arc::new(Definition::new(declaration, value))]);
    }

    /// The definitions that are not shadowed, oldest first.
    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = &Definition> {
        self.definitions.iter().map(|it| &**it)
    }

    /// What `name` means now.
    pub fn get(&self, name: &str) -> Option<&Definition> {
        self.definitions().rfind(|it| it.name() == name)
    }

    /// Whether `text` merely ends too early to be an entry, so that a prompt should ask for more.
    pub fn is_incomplete(text: impl AsRef<[u8]>) -> bool {
        decode("", text.as_ref()).is_ok_and(|source| completed(source).is_err())
    }

    /// Checks and runs an entry, and keeps what it defines.
    pub fn run(&mut self, text: impl AsRef<[u8]>) -> Result<Reply, Diagnostic> {
        Ok(self.compile(text)?.run()?)
    }

    /// The first half of [`Session::run`]: checks an entry, and compiles it.
    pub fn compile(&mut self, text: impl AsRef<[u8]>) -> Result<Entry<'_>, Diagnostic> {
        let (term, exports) = self.check(text.as_ref(), true)?;
        let program = SomeProgram::new(&Scope::EMPTY, &self.link(&term)?, self.backend)?;
        let program = program.with_limits(self.limits.clone());
        Ok(Entry {
            session: self,
            term,
            program,
            exports,
        })
    }

    /// An entry as a program by itself, to print, transform or step through. It starts with the
    /// `fn` items and `let mut` variables that it needs, and holds other definitions as constants.
    pub fn load(&self, text: impl AsRef<[u8]>) -> Result<SomeTerm<HNil>, Diagnostic> {
        self.link(&self.check(text.as_ref(), false)?.0)
    }

    /// The type of an entry as text writes it. The entry is not run.
    pub fn type_of(&self, text: impl AsRef<[u8]>) -> Result<String, Diagnostic> {
        // A use of a name has the type that its place settles, which may be less general.
        let name = str::from_utf8(text.as_ref()).ok();
        if let Some(definition) = name.and_then(|name| self.get(name.trim())) {
            return Ok(definition.type_name());
        }
        Ok(self.check(text.as_ref(), false)?.1.result.show())
    }

    /// The loader's library, with the closures and cells that variables hold as constants. A term
    /// from [`Session::load`] that is printed with it shows them by name.
    pub fn library(&self) -> Library {
        let handles = self.definitions().filter(|it| {
            it.group.is_none() && matches!(it.value.rep().shape(), Shape::Fun(..) | Shape::Ref(_))
        });
        handles.fold(Library::clone(&self.loader.library), |library, it| {
            library.with_value(it.name(), &it.value)
        })
    }

    fn check(&self, text: &[u8], keeps: bool) -> Result<(ScopedTerm, Exports), Diagnostic> {
        let (Ok(source) | Err(source)) = completed(decode(&self.loader.name, text)?);
        let definitions = self.definitions().map(|it| (&it.declaration, &it.value));
        let earlier = SessionScope {
            definitions: &Vec::from_iter(definitions),
            keeps,
            serial: definition::next_serial(),
        };
        Binders::declare(self.definitions().map(Definition::binder), |binders| {
            let scope = Scope::EMPTY.enter(binders);
            let loader = self.loader.clone().scope(scope.clone());
            let (term, exports) = loader.check_after(Some(earlier), &source, None, None)?;
            Ok((ScopedTerm::new(&scope, term), exports))
        })
    }

    fn link(&self, term: &ScopedTerm) -> Result<SomeTerm<HNil>, Diagnostic> {
        let linked = term.open(|scope, term| Unlinked::new(term, scope, &self.definitions)?.link());
        linked.ok_or_else(|| Diagnostic::internal(Span::default()))
    }

    /// Each of `new` has a name of its own.
    fn add(&mut self, new: &[Arc<Definition>]) {
        let names: HashSet<_> = new.iter().map(|it| it.name()).collect();
        self.definitions.retain(|it| !names.contains(it.name()));
        self.definitions.extend_from_slice(new);
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Session").field(&self.definitions).finish()
    }
}

/// The source, with a last `;` if that is all it lacks. It is an error if it lacks more.
fn completed(source: Source) -> Result<Source, Source> {
    if !welltyped_syntax::parse(source.text()).is_err_and(|error| error.incomplete) {
        return Ok(source);
    }
    // The last line may end in a comment.
    let longer = format!("{}\n;", source.text());
    match welltyped_syntax::parse(&longer) {
        Ok(_) => Ok(Source::new(source.name(), longer)),
        Err(_) => Err(source),
    }
}
