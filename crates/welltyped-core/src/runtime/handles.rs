//! The Rust types that stand for cells, functions and code, which Rust has no form of.

use super::native::Owning;
use super::{
    Backend, Bridge, CodeEnvironment, Context, Export, Fault, FaultKind, Invariant, Limits, Obj,
    Raw, RustTuple, SomePrim, SomeRep, Storage, Type,
};
use std::any::TypeId;
use std::marker::PhantomData;

/// A cell that programs and the host can share, also across threads. Clones are one cell.
///
/// Cells are reference-counted, so a cell whose content leads back to it is never freed
/// unless it is set to something else.
pub struct Ref<T>(Raw, Invariant<T>);

impl<T: Type> Ref<T> {
    /// A new cell.
    pub fn new(value: T) -> Self {
        Ref(Raw::cell(Raw::of(value)), PhantomData)
    }

    /// A copy of the content. Faults as [`Value::to_rust`](crate::Value::to_rust) does.
    pub fn get(&self) -> Result<T, Fault> {
        // SAFETY: a `Ref<T>` holds a cell of `T`'s object type.
        unsafe { self.0.load().to_rust() }
    }

    /// Replaces the content.
    pub fn set(&self, value: T) {
        // SAFETY: as in `get`.
        unsafe { self.0.store(Raw::of(value)) }
    }
}

/// The object type of functions from the parameter tuple `P` to `R`, and a Rust handle to one.
///
/// `fn(i64, bool) -> f64` is `Fun<(i64, bool), f64>`, and `fn(i64) -> i64` is `Fun<(i64,), i64>`.
/// A handle keeps the [`Limits`] of the run that made it, and each call gets them afresh.
pub struct Fun<P, R>((Raw, Limits, Backend), Invariant<(P, R)>);

impl<P: RustTuple + Type, R: Type> Fun<P, R> {
    /// Calls the function. From inside a host function, this spends the caller's budget too.
    pub fn call(&self, args: P) -> Result<R, Fault> {
        let (function, limits, backend) = &self.0;
        // SAFETY: a `Fun` holds a function of its type, and a `P` is a tuple of its parameters.
        Context::run(limits, *backend, |cx| unsafe {
            let result = function.call(Raw::of(args).fields(&mut None), cx)?;
            Export::new(cx).read(&result)
        })
    }
}

impl<P, R> Fun<P, R> {
    /// The same function under other limits.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.0.1 = limits;
        self
    }

    /// # Safety
    /// `prim` must take `P` and give `R`.
    pub(crate) unsafe fn of_prim(prim: SomePrim) -> Self {
        unsafe fn call(function: &Raw, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
            // SAFETY: objects of this class own a primitive, whose parameters are the function's.
            cx.call(|cx| unsafe { function.obj().target::<SomePrim>().apply_raw(args, cx) })
        }
        static CLASS: Owning<SomePrim> = Owning::new(None, Some(call));
        let function = Raw::object(CLASS.own(prim, 0));
        Fun((function, Limits::DEFAULT, Backend::EVALUATOR), PhantomData)
    }
}

/// The object type of code that gives a `T` in the environment `G`, and a Rust handle to some.
///
/// A [`Term<G, T>`](crate::Term) converts to it, and [`Code::term`] converts it back.
// Nothing trusts `G`, `T` or the object: staging checks them when the code becomes a term.
pub struct Code<G, T>(pub(crate) Obj, pub(crate) Invariant<(G, T)>);

/// The object type of code in the environment `G` whose type is known only at run time, and a
/// Rust handle to some. It may have failed.
pub struct Dyn<G>(pub(crate) Obj, pub(crate) Invariant<G>);

macro_rules! handles {
    ($([$($bounds:tt)*] $name:ident<$($param:ident),+>: $rep:expr, $to_raw:expr, $of_raw:expr;)*) => {$(
        impl<$($param),+> Clone for $name<$($param),+> {
            fn clone(&self) -> Self {
                $name(self.0.clone(), PhantomData)
            }
        }

        impl<$($bounds)*> Type for $name<$($param),+> {
            const BRIDGE: Bridge<Self> = Bridge {
                rep: || $rep,
                own: |handle| $to_raw(handle.0),
                view: |handle, _| $to_raw(handle.0.clone()),
                read: |raw, export| Ok($name($of_raw(raw.clone(), &*export.cx), PhantomData)),
                heap_size: |_| 0,
                storage: Storage::Values,
                is_scalar: false,
            };
        }
    )*};
}

/// All that a Rust type tells of the environment `G` is whether it is empty.
fn within<G: 'static>(code: SomeRep) -> SomeRep {
    match TypeId::of::<G>() == TypeId::of::<frunk::HNil>() {
        true => code.in_environment(CodeEnvironment::default()),
        false => code,
    }
}

fn code_object(code: Raw, _: &Context<'_>) -> Obj {
    code.owner.expect("code is an object")
}

handles! {
    [T: Type] Ref<T>: SomeRep::cell(SomeRep::of::<T>()), |cell| cell, |cell, _| cell;
    [P: RustTuple + Type, R: Type] Fun<P, R>:
        SomeRep::fun(SomeRep::of::<P>().parts().to_vec(), SomeRep::of::<R>()),
        |(function, ..): (Raw, Limits, Backend)| function,
        |function, cx: &Context<'_>| (function, cx.limits().clone(), cx.backend());
    [G: 'static, T: Type] Code<G, T>: within::<G>(SomeRep::code(SomeRep::of::<T>())), Raw::object, code_object;
    [G: 'static] Dyn<G>: within::<G>(SomeRep::DYN), Raw::object, code_object;
}

/// The type that only code met at run time will decide. Rust has no values of it.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Undecided<const N: u32> {}

impl<const N: u32> Type for Undecided<N> {
    const BRIDGE: Bridge<Self> = Bridge {
        rep: || SomeRep::unknown(N),
        own: |value| match value {},
        view: |value, _| match *value {},
        read: |_, _| Err(Fault::new(FaultKind::Stage, "no value has this type")),
        heap_size: |_| 0,
        storage: Storage::Values,
        is_scalar: false,
    };
}
