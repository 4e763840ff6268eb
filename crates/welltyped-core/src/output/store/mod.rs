//! Terms as flat data for serde. The manual's page on storage defines the format.

mod leaves;
mod read;
mod staging;
mod write;

use crate::kernel::{Rep, Scope, SomeTerm, Term};
use crate::language::{Environment, Library};
use crate::runtime::{Binder, Shape, SomeRep, Type};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

/// The newest version of the format, which is the one that is written.
const VERSION: u32 = 1;

/// A term as plain data, which any serde format can hold.
///
/// Nothing in it is trusted: [`Stored::load`] checks scope and type again.
///
/// ```
/// # use welltyped_core as welltyped;
/// use welltyped::{HNil, Library, Stored, Term, build::lit, host};
///
/// let twice = host::function("twice").pure(|n: i64| n * 2);
/// let term: Term<HNil, i64> = twice.apply((lit(21),));
///
/// let library = Library::new().with_fn(twice);
/// let stored: Stored = term.store(&library)?;
/// assert_eq!(stored.load(&library)?, term);
/// assert!(stored.load::<HNil, bool>(&library).is_err());
/// # Ok::<(), welltyped_core::StoreError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(expecting = "a stored welltyped term")]
pub struct Stored {
    welltyped: u32,
    entries: Vec<Entry>,
}

/// A tag, the positions of earlier entries, and words. The tag says what the others mean.
#[derive(Clone, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
struct Entry(String, Vec<usize>, Vec<String>);

/// Why a term could not be stored or loaded.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct StoreError {
    kind: StoreErrorKind,
    message: String,
}

/// The kinds of [`StoreError`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum StoreErrorKind {
    /// The data has a version or a tag that this release does not know.
    Version,
    /// The data is not a well-typed term.
    Damaged,
    /// The library lacks something of the host's that the term needs.
    Library,
    /// The term does not have the type or the variables that were asked for.
    Type,
    /// Checking the data would take far more work than its size accounts for.
    Limit,
}

impl StoreErrorKind {
    fn because(self, message: impl Into<String>) -> StoreError {
        StoreError {
            kind: self,
            message: message.into(),
        }
    }
}

impl StoreError {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> StoreErrorKind {
        self.kind
    }
}

impl fmt::Display for StoreError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for StoreError {}

impl Stored {
    /// The term, if it is a `T` whose variables fit `G`.
    pub fn load<G: Environment, T: Type>(
        &self,
        library: &Library,
    ) -> Result<Term<G, T>, StoreError> {
        let (scope, wanted) = (G::scope(), Rep::<T>::of());
        let term = self.load_in(&scope, &library.clone().with_rep(&wanted))?;
        term.expect(&wanted).cloned().ok_or_else(|| {
            let found = term.rep();
            let message = format!("expected a term of type `{wanted:.200}`, found `{found:.200}`");
            StoreErrorKind::Type.because(message)
        })
    }

    /// The term at whatever type it has, if its variables fit `scope`.
    pub fn load_in<G>(
        &self,
        scope: &Scope<G>,
        library: &Library,
    ) -> Result<SomeTerm<G>, StoreError> {
        if !(1..=VERSION).contains(&self.welltyped) {
            return Err(StoreErrorKind::Version.because(format!(
                "the term is stored in version {}, and this release reads up to {VERSION}",
                self.welltyped
            )));
        }
        let with_inputs = |library: Library, input: &Binder| library.with_rep(&input.rep);
        let library = scope.binders().fold(library.clone(), with_inputs);
        read::read(&self.entries, scope, &library)
    }
}

impl<G> SomeTerm<G> {
    /// See [`Term::store`].
    pub fn store(&self, library: &Library) -> Result<Stored, StoreError> {
        Ok(Stored {
            welltyped: VERSION,
            entries: write::write(self.into(), library)?,
        })
    }
}

impl<G, T> Term<G, T> {
    /// The term as plain data, with its sharing and without its locations.
    ///
    /// The host's functions and types are stored by name. So is a function, a cell or an opaque
    /// value that is embedded in the term, which must be a constant of `library`.
    pub fn store(&self, library: &Library) -> Result<Stored, StoreError> {
        self.as_some().store(library)
    }
}

/// Writes the term's [`Stored`] form.
impl<G> Serialize for SomeTerm<G> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = self.store(&Library::new());
        stored
            .map_err(serde::ser::Error::custom)?
            .serialize(serializer)
    }
}

/// Writes the term's [`Stored`] form.
impl<G, T> Serialize for Term<G, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_some().serialize(serializer)
    }
}

/// Reads a term that names nothing of the host's but the types in `G` and `T`. For any other, read
/// a [`Stored`] and give it a library.
impl<'de, G: Environment, T: Type> Deserialize<'de> for Term<G, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let loaded = Stored::deserialize(deserializer)?.load(&Library::new());
        loaded.map_err(serde::de::Error::custom)
    }
}

/// The words that name a variant: its own name, and then those of its fields.
fn variant_words(rep: &SomeRep, index: usize) -> Vec<String> {
    let fields = match rep.shape() {
        Shape::Data(data) => data.variants()[index].field_names(),
        _ => &[],
    };
    let names = rep
        .variant_name(index)
        .into_iter()
        .chain(fields.iter().copied());
    names.map(String::from).collect()
}

/// The word that names a field of a tuple or struct.
fn field_word(owner: &SomeRep, index: usize) -> String {
    match owner.shape() {
        Shape::Data(data) => data.variants()[0].field_names()[index].into(),
        _ => index.to_string(),
    }
}
