//! Object types as interned values, so that comparing two costs one word.

use super::{Contents, DataType, Former};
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
    /// Code that gives this type. The environment of code is not kept at run time.
    Code(&'r SomeRep),
    /// Code whose type is known only at run time.
    Dyn,
    /// Inside `dyn { … }`, a type that the spliced or matched code decides. No value has it.
    Unknown(u32),
}

type Table = HashMap<(Former, Vec<u64>), Weak<Compound>>;

fn table() -> MutexGuard<'static, Table> {
    static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn key(former: Former, parts: &[SomeRep]) -> (Former, Vec<u64>) {
    (former, parts.iter().map(SomeRep::id).collect())
}

fn intern(former: Former, parts: Vec<SomeRep>) -> SomeRep {
    let mut table = table();
    let entry = table.entry(key(former, &parts)).or_default();
    let compound = entry.upgrade().unwrap_or_else(|| {
        let contents = OnceLock::new();
        let fresh = Arc::new(Compound {
            former,
            parts: parts.clone(),
            contents,
            mentions_unknown: parts.iter().any(SomeRep::mentions_unknown),
        });
        *entry = Arc::downgrade(&fresh);
        fresh
    });
    drop(table);
    SomeRep(Repr::Compound(compound))
}

impl Drop for Compound {
    fn drop(&mut self) {
        let key = key(self.former, &self.parts);
        let mut table = table();
        // Another thread may have interned the type again already.
        if table
            .get(&key)
            .is_some_and(|entry| entry.strong_count() == 0)
        {
            table.remove(&key);
        }
        drop(table);
        with_stack(|| self.parts.clear());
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

    /// Whether the two are built-in types that can differ only in their parts.
    pub(crate) fn has_former_of(&self, other: &SomeRep) -> bool {
        let head = |rep: &SomeRep| Some((rep.former()?, rep.parts().len()));
        self == other || head(self).is_some_and(|own| head(other) == Some(own))
    }

    /// The same built-in type, made from other parts.
    pub(crate) fn map_parts(&self, map: impl FnMut(&SomeRep) -> SomeRep) -> SomeRep {
        match &self.0 {
            Repr::Compound(compound) => {
                intern(compound.former, compound.parts.iter().map(map).collect())
            }
            _ => self.clone(),
        }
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

    /// Wider than a 32-bit address, so that no unknown type's number wraps round to another's.
    #[inline]
    fn id(&self) -> u64 {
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
