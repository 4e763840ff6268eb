//! Object types as interned values, so that comparing two costs one word.

use super::{CodeEnvironment, Contents, DataType, EnvironmentRest, Former, VariableOrigin};
use crate::support::with_stack;
use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError, Weak};

/// An object type that is known only at run time. Equality and hashing take constant time.
#[derive(Clone)]
pub struct SomeRep(Repr);

#[derive(Clone)]
enum Repr {
    Int,
    Float,
    Bool,
    String,
    Unit,
    Dyn,
    Unknown(u32),
    Data(&'static DataType),
    Compound(Arc<Compound>),
}

struct Compound {
    former: Former,
    parts: Vec<SomeRep>,
    contents: OnceLock<Contents>,
    mentions_unknown: bool,
    /// For a type of code, its environment, if that is recorded.
    environment: Option<CodeEnvironment>,
    /// If the type has any environment in it: the same without them, which is what `==` compares.
    erased: Option<SomeRep>,
    /// Whether one of those environments ends in more than it lists.
    has_open_environment: bool,
}

/// The outermost layer of a type.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Shape<'r> {
    /// `i64`.
    Int,
    /// `f64`.
    Float,
    /// `bool`.
    Bool,
    /// `String`.
    String,
    /// A tuple. `()` is the empty one.
    Tuple(&'r [SomeRep]),
    /// `Option<T>`.
    Option(&'r SomeRep),
    /// `Either<A, B>`.
    Either(&'r SomeRep, &'r SomeRep),
    /// A function: its parameters, then its result.
    Fun(&'r [SomeRep], &'r SomeRep),
    /// `Vec<T>`.
    Vec(&'r SomeRep),
    /// `Ref<T>`.
    Ref(&'r SomeRep),
    /// A struct, enum or opaque type of the host.
    Data(&'static DataType),
    /// Code that gives this type, in whatever environment.
    Code(&'r SomeRep),
    /// Code whose type is known only at run time.
    Dyn,
    /// A type that spliced or matched code decides. A value of it carries its real type along.
    Unknown(u32),
}

/// The former, the addresses of the parts and of the variables' types, and the variables' names.
type Key = (
    Former,
    Vec<u64>,
    Option<(Vec<(Arc<str>, VariableOrigin)>, EnvironmentRest)>,
);
type Table = HashMap<Key, Weak<Compound>>;

fn table() -> MutexGuard<'static, Table> {
    static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn key(former: Former, parts: &[SomeRep], environment: Option<&CodeEnvironment>) -> Key {
    let variables = environment.map_or(&[][..], |it| &it.variables);
    let types = parts.iter().chain(variables.iter().map(|it| &it.rep));
    let names = || {
        variables
            .iter()
            .map(|it| (it.name.clone(), it.origin))
            .collect()
    };
    (
        former,
        types.map(SomeRep::address).collect(),
        environment.map(|it| (names(), it.rest.clone())),
    )
}

fn intern(former: Former, parts: Vec<SomeRep>) -> SomeRep {
    intern_in(former, parts, None)
}

fn intern_in(former: Former, parts: Vec<SomeRep>, environment: Option<CodeEnvironment>) -> SomeRep {
    let is_annotated = environment.is_some() || parts.iter().any(SomeRep::has_environments);
    let erased = is_annotated.then(|| match former {
        Former::Dyn => SomeRep::DYN,
        _ => intern(former, parts.iter().map(|it| it.erased().clone()).collect()),
    });
    let mut table = table();
    let entry = table
        .entry(key(former, &parts, environment.as_ref()))
        .or_default();
    // Dropping a type takes the lock, so nothing is moved into the closure.
    let compound = entry.upgrade().unwrap_or_else(|| {
        let fresh = Arc::new(Compound {
            former,
            parts: parts.clone(),
            contents: OnceLock::new(),
            mentions_unknown: parts.iter().any(SomeRep::mentions_unknown),
            environment: environment.clone(),
            erased: erased.clone(),
            has_open_environment: parts.iter().any(SomeRep::has_open_environment)
                || environment
                    .as_ref()
                    .is_some_and(|it| it.rest != EnvironmentRest::Closed),
        });
        *entry = Arc::downgrade(&fresh);
        fresh
    });
    drop(table);
    SomeRep(Repr::Compound(compound))
}

impl Drop for Compound {
    fn drop(&mut self) {
        let key = key(self.former, &self.parts, self.environment.as_ref());
        let mut table = table();
        // Another thread may have interned the type again already.
        if table
            .get(&key)
            .is_some_and(|entry| entry.strong_count() == 0)
        {
            table.remove(&key);
        }
        drop(table);
        with_stack(|| (self.parts, self.environment) = (Vec::new(), None));
    }
}

impl SomeRep {
    /// `i64`.
    pub const INT: Self = SomeRep(Repr::Int);
    /// `f64`.
    pub const FLOAT: Self = SomeRep(Repr::Float);
    /// `bool`.
    pub const BOOL: Self = SomeRep(Repr::Bool);
    /// `String`.
    pub const STRING: Self = SomeRep(Repr::String);
    /// `()`.
    pub const UNIT: Self = SomeRep(Repr::Unit);

    /// The tuple of `parts`.
    pub fn tuple(parts: impl IntoIterator<Item = SomeRep>) -> Self {
        let parts: Vec<SomeRep> = parts.into_iter().collect();
        if parts.is_empty() {
            Self::UNIT
        } else {
            intern(Former::Tuple, parts)
        }
    }

    /// `Option<item>`.
    pub fn option(item: SomeRep) -> Self {
        intern(Former::Option, vec![item])
    }

    /// `Either<left, right>`.
    pub fn either(left: SomeRep, right: SomeRep) -> Self {
        intern(Former::Either, vec![left, right])
    }

    /// `fn(params) -> result`.
    pub fn fun(params: impl IntoIterator<Item = SomeRep>, result: SomeRep) -> Self {
        intern(Former::Fun, params.into_iter().chain([result]).collect())
    }

    /// `Vec<item>`.
    pub fn vec(item: SomeRep) -> Self {
        intern(Former::Vec, vec![item])
    }

    /// `Ref<item>`.
    pub fn cell(item: SomeRep) -> Self {
        intern(Former::Ref, vec![item])
    }

    /// `Code<result>`, in any environment.
    pub fn code(result: SomeRep) -> Self {
        intern(Former::Code, vec![result])
    }

    /// The type that `former` makes of `parts`, if it takes so many.
    #[doc(hidden)]
    pub fn formed(former: Former, parts: Vec<SomeRep>) -> Option<Self> {
        let arity = former.description().arity;
        Some(match former {
            _ if arity.is_some_and(|arity| arity != parts.len()) => return None,
            Former::Fun if parts.is_empty() => return None,
            Former::Int => Self::INT,
            Former::Float => Self::FLOAT,
            Former::Bool => Self::BOOL,
            Former::String => Self::STRING,
            Former::Dyn => Self::DYN,
            Former::Tuple => Self::tuple(parts),
            _ => intern(former, parts),
        })
    }

    /// What made the type, unless it is the host's or unknown.
    #[doc(hidden)]
    pub fn former(&self) -> Option<Former> {
        Some(match &self.0 {
            Repr::Int => Former::Int,
            Repr::Float => Former::Float,
            Repr::Bool => Former::Bool,
            Repr::String => Former::String,
            Repr::Unit => Former::Tuple,
            Repr::Dyn => Former::Dyn,
            Repr::Compound(compound) => compound.former,
            Repr::Unknown(_) | Repr::Data(_) => return None,
        })
    }

    /// `Dyn`, in any environment.
    pub const DYN: Self = SomeRep(Repr::Dyn);

    /// The [`Shape::Unknown`] with this number.
    #[doc(hidden)]
    pub const fn unknown(number: u32) -> Self {
        SomeRep(Repr::Unknown(number))
    }

    pub(super) fn data(data: &'static DataType) -> Self {
        SomeRep(Repr::Data(data))
    }

    /// The outermost layer of the type.
    #[inline]
    pub fn shape(&self) -> Shape<'_> {
        match &self.0 {
            Repr::Int => Shape::Int,
            Repr::Float => Shape::Float,
            Repr::Bool => Shape::Bool,
            Repr::String => Shape::String,
            Repr::Unit => Shape::Tuple(&[]),
            Repr::Dyn => Shape::Dyn,
            Repr::Unknown(number) => Shape::Unknown(*number),
            Repr::Data(data) => Shape::Data(data),
            Repr::Compound(compound) => {
                let parts = &compound.parts[..];
                match compound.former {
                    Former::Tuple => Shape::Tuple(parts),
                    Former::Option => Shape::Option(&parts[0]),
                    Former::Either => Shape::Either(&parts[0], &parts[1]),
                    Former::Fun => Shape::Fun(&parts[..parts.len() - 1], &parts[parts.len() - 1]),
                    Former::Vec => Shape::Vec(&parts[0]),
                    Former::Ref => Shape::Ref(&parts[0]),
                    Former::Code => Shape::Code(&parts[0]),
                    Former::Dyn => Shape::Dyn,
                    _ => unreachable!("a former without arguments is not interned"),
                }
            }
        }
    }

    /// Whether this is `i64`, `f64` or `bool`.
    #[inline]
    pub fn is_scalar(&self) -> bool {
        matches!(self.0, Repr::Int | Repr::Float | Repr::Bool)
    }

    /// Whether this is a `Code` or a `Dyn`.
    pub fn is_code(&self) -> bool {
        matches!(self.shape(), Shape::Code(_) | Shape::Dyn)
    }

    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self.0, Repr::Unknown(_))
    }

    /// The types that a built-in type is made from.
    #[doc(hidden)]
    pub fn parts(&self) -> &[SomeRep] {
        match &self.0 {
            Repr::Compound(compound) => &compound.parts,
            _ => &[],
        }
    }

    pub(crate) fn contents(&self) -> Contents {
        match &self.0 {
            Repr::Compound(compound) if compound.former == Former::Code => self.own_contents(),
            Repr::Compound(compound) => *compound.contents.get_or_init(|| {
                let parts = compound.parts.iter();
                with_stack(|| {
                    parts
                        .map(Self::contents)
                        .fold(self.own_contents(), Contents::and)
                })
            }),
            Repr::Data(data) => *data.contents.get_or_init(|| self.search_contents()),
            Repr::Dyn => self.own_contents(),
            _ => Contents::PLAIN,
        }
    }

    /// Whether a value of it can hold a function, a cell or code.
    #[doc(hidden)]
    pub fn has_handles(&self) -> bool {
        self.contents().has_handles()
    }

    /// Whether the two are built-in types that can differ only in their parts.
    pub(crate) fn has_former_of(&self, other: &SomeRep) -> bool {
        let head = |rep: &SomeRep| Some((rep.former()?, rep.parts().len()));
        self == other || head(self).is_some_and(|own| head(other) == Some(own))
    }

    /// The same built-in type, made from other parts.
    pub(crate) fn map_parts(&self, map: impl FnMut(&SomeRep) -> SomeRep) -> SomeRep {
        match &self.0 {
            Repr::Compound(compound) => {
                let parts = compound.parts.iter().map(map).collect();
                intern_in(compound.former, parts, compound.environment.clone())
            }
            _ => self.clone(),
        }
    }

    /// This type of code, with `environment` recorded. Any other type stays as it is.
    #[doc(hidden)]
    pub fn in_environment(&self, environment: CodeEnvironment) -> SomeRep {
        match self.former().filter(|_| self.is_code()) {
            Some(former) => intern_in(former, self.parts().to_vec(), Some(environment)),
            None => self.clone(),
        }
    }

    /// The environment of this type of code, if that is recorded.
    #[doc(hidden)]
    pub fn environment(&self) -> Option<&CodeEnvironment> {
        self.compound()?.environment.as_ref()
    }

    /// Whether any environment is recorded in the type.
    #[doc(hidden)]
    pub fn has_environments(&self) -> bool {
        self.compound().is_some_and(|it| it.erased.is_some())
    }

    /// Whether one of them ends in a parameter, or in variables that are not known.
    pub(crate) fn has_open_environment(&self) -> bool {
        self.compound().is_some_and(|it| it.has_open_environment)
    }

    #[inline]
    fn compound(&self) -> Option<&Compound> {
        match &self.0 {
            Repr::Compound(compound) => Some(compound),
            _ => None,
        }
    }

    /// The type without its environments.
    #[inline]
    fn erased(&self) -> &SomeRep {
        self.compound()
            .and_then(|it| it.erased.as_ref())
            .unwrap_or(self)
    }

    /// Whether it mentions a [`Shape::Unknown`].
    pub fn mentions_unknown(&self) -> bool {
        match &self.0 {
            Repr::Compound(compound) => compound.mentions_unknown,
            other => matches!(other, Repr::Unknown(_)),
        }
    }

    /// Host types can be recursive, so they are searched and not folded.
    fn search_contents(&self) -> Contents {
        let (mut seen, mut pending) = (HashSet::new(), vec![self.clone()]);
        let mut contents = Contents::PLAIN;
        while let Some(rep) = pending.pop() {
            if seen.insert(rep.id()) {
                contents = contents.and(rep.own_contents());
                if !matches!(rep.shape(), Shape::Code(_)) {
                    pending.extend_from_slice(rep.parts());
                }
                if let Repr::Data(data) = rep.0 {
                    pending.extend(
                        (0..data.variants().len())
                            .flat_map(|v| data.fields(v))
                            .cloned(),
                    );
                }
            }
        }
        contents
    }

    /// What a value holds, leaving its parts aside.
    fn own_contents(&self) -> Contents {
        match self.0 {
            Repr::Data(data) if !data.has_equality() => {
                Contents::NO_ORDER.and(Contents::NO_EQUALITY)
            }
            Repr::Data(data) if data.is_opaque() => Contents::NO_ORDER,
            _ => self
                .former()
                .map_or(Contents::PLAIN, |it| it.description().contents),
        }
    }

    #[inline]
    fn id(&self) -> u64 {
        self.erased().address()
    }

    /// Equal for two live types only if their environments are too. It is wider than a 32-bit
    /// address, so that no unknown type's number wraps round to another's.
    #[doc(hidden)]
    #[inline]
    pub fn address(&self) -> u64 {
        match &self.0 {
            Repr::Int => 0,
            Repr::Float => 1,
            Repr::Bool => 2,
            Repr::String => 3,
            Repr::Unit => 4,
            Repr::Dyn => 5,
            // Addresses are even.
            Repr::Unknown(number) => 7 + 2 * u64::from(*number),
            Repr::Data(data) => std::ptr::from_ref(*data).addr() as u64,
            Repr::Compound(compound) => Arc::as_ptr(compound).addr() as u64,
        }
    }
}

impl PartialEq for SomeRep {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for SomeRep {}

impl Hash for SomeRep {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}
