//! Code as a value.
//!
//! The environment index of [`Code`] and [`Dyn`] is erased: it is no part of their [`SomeRep`], and
//! nothing here trusts it. Code becomes a term again only through checks made at run time.

use super::{Bridge, Hidden, Is, Obj, Raw, Rep, Shape, SomeRep, SomeValue, Storage, Type};
use crate::staging::Fragment;

/// A counted handle to a [`Fragment`].
#[derive(Clone)]
pub(crate) struct SomeCode(Obj);

impl SomeCode {
    /// `extra` is what the fragment holds on the heap.
    pub fn new(fragment: Fragment, extra: usize) -> Self {
        SomeCode(Obj::boxed(fragment, extra))
    }

    /// A number that no other live code has.
    pub fn id(&self) -> usize {
        self.0.as_ptr().addr()
    }

    /// The value of type `rep`, if that is a type of code.
    pub fn into_value(self, rep: &SomeRep) -> Option<SomeValue> {
        rep.is_code().then(|| SomeValue {
            raw: Raw::object(self.0),
            rep: rep.clone(),
        })
    }

    /// # Safety
    /// `raw` must have a type of code.
    unsafe fn of_raw(raw: &Raw) -> Self {
        // SAFETY: code is an object.
        SomeCode(unsafe { raw.obj() }.clone())
    }
}

impl std::ops::Deref for SomeCode {
    type Target = Fragment;

    fn deref(&self) -> &Fragment {
        // SAFETY: the object comes from `new`.
        unsafe { self.0.target() }
    }
}

indexed! {
    /// The object type of code that gives a `T` in the environment `G`, and a Rust handle to some.
    ///
    /// A [`Term<G, T>`](crate::Term) converts to it, and [`Code::term`] converts it back.
    pub struct Code<G, T>(SomeCode);
}

indexed! {
    /// The object type of code in the environment `G` whose type is known only at run time, and a
    /// Rust handle to some. It may have failed.
    pub struct Dyn<G>(SomeCode);
}

macro_rules! code_types {
    ($($name:ident<G $(, $result:ident)?>: $rep:expr;)*) => {$(
        impl<G $(, $result)?> $name<G $(, $result)?> {
            pub(crate) fn of(code: SomeCode) -> Self {
                Self::assume(code)
            }

            pub(crate) fn code(&self) -> &SomeCode {
                &self.0
            }
        }

        impl<G: 'static $(, $result: Type)?> Type for $name<G $(, $result)?> {
            const BRIDGE: Bridge<Self> = Bridge {
                rep: || $rep,
                own: |code| Raw::object(code.0.0),
                view: |code, _| Raw::object(code.0.0.clone()),
                // SAFETY: the contract of `read`.
                read: |raw, _| Ok(Self::assume(unsafe { SomeCode::of_raw(raw) })),
                heap_size: |_| 0,
                storage: Storage::Values,
                is_scalar: false,
            };
        }
    )*};
}

code_types! {
    Code<G, T>: SomeRep::code(SomeRep::of::<T>());
    Dyn<G>: SomeRep::DYN;
}

impl SomeRep {
    /// Whether this is a `Code` or a `Dyn`.
    pub fn is_code(&self) -> bool {
        matches!(self.shape(), Shape::Code(_) | Shape::Dyn)
    }
}

impl<T> Rep<T> {
    /// The type of code that gives this type, in any environment.
    pub fn in_code<E>(&self) -> Rep<Code<E, T>> {
        Rep::assume(SomeRep::code(self.0.clone()))
    }

    /// If this is a `Code`, hands `body` the type that it gives.
    pub fn as_code<R>(
        &self,
        body: impl for<'e, 'a> FnOnce(Is<T, Code<Hidden<'e>, Hidden<'a>>>, &Rep<Hidden<'a>>) -> R,
    ) -> Option<R> {
        let Shape::Code(result) = self.shape() else {
            return None;
        };
        Some(body(Is::AXIOM, Rep::assume_ref(result)))
    }
}

impl<E, T> Rep<Code<E, T>> {
    /// The type that the code gives.
    pub fn result(&self) -> &Rep<T> {
        Rep::assume_ref(&self.parts()[0])
    }
}

impl<E> Rep<Dyn<E>> {
    pub(crate) const DYN: Self = Rep::assume(SomeRep::DYN);
}

impl SomeValue {
    pub(crate) fn as_code(&self) -> Option<SomeCode> {
        // SAFETY: the type was just checked.
        self.rep
            .is_code()
            .then(|| unsafe { SomeCode::of_raw(&self.raw) })
    }

    /// The variant of `rep` at `index`, if `fields` have its types.
    pub(crate) fn of_variant(rep: &SomeRep, index: usize, fields: &[SomeValue]) -> Option<Self> {
        let fits = fields
            .iter()
            .map(SomeValue::rep)
            .eq(rep.variant_fields(index)?);
        fits.then(|| SomeValue {
            raw: Raw::variant(index, fields.len(), |field| fields[field].raw.clone()),
            rep: rep.clone(),
        })
    }
}
